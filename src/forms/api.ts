// The part of a module that follows its data: the runtime, the types and the exports.
import { docComment, identifier, literal } from "../format/escape.ts";
import { TYPE_EXPORTS } from "../format/exports.ts";
import { FOOTER, renderHeader } from "../format/header.ts";
import type { Piece } from "../format/revisions.ts";
import { withPrettierIgnore } from "../format/statements.ts";
import { isFileAsset } from "./asset.ts";
import type { Target, WriteContext } from "./form.ts";
import { inlineDeclaration, inlineTemplates } from "./inline.ts";

const ASSETS_TYPE = "EmbeddedFileSystem<AssetPath>";

export const RUNTIME_COMMENT =
  "\n// Your files end here. The runtime of embed-assets follows, and then the exports.\n";

export function featurePieces({ features }: Target): Piece[] {
  return features.map((it) => it.piece);
}

function renderAssetPath({ assets }: WriteContext): string {
  const union =
    assets
      .filter(isFileAsset)
      .map(({ path }) => `\n  | ${literal(path)}`)
      .join("") || " never";
  return withPrettierIgnore(`/** The path of an embedded file. */\ntype AssetPath =${union};`);
}

export function renderComment(
  { options }: Target,
  byDefault = "The embedded files, as a read-only filesystem.",
): string {
  return docComment(options.comment || byDefault);
}

/** The export statements. They are TypeScript if there are `types` to export, and otherwise JavaScript. */
export function renderExports(
  { name, features, output }: Target,
  types: string[] | undefined,
): string {
  const functions = features.flatMap((it) => Object.keys(it.functions));
  if (output.commonjs && !types) {
    // Node finds named exports by reading these lines, and does not decode an escaped identifier.
    const named = /^[\w$]+$/.test(name) ? `.${name}` : `[${literal(name)}]`;
    return [
      'Object.defineProperty(exports, "__esModule", { value: true });',
      ...functions.map((it) => `exports.${it} = ${it};`),
      `exports${named} = assets;`,
      "exports.default = assets;",
    ]
      .map(withPrettierIgnore)
      .join("");
  }
  const named = name === "assets" ? name : `assets as ${identifier(name)}`;
  return [
    ...(types
      ? [`export type { ${[...types, ...features.flatMap((it) => it.types)].join(", ")} };`]
      : []),
    `export { ${[named, ...functions].join(", ")} };`,
    "export default assets;",
  ]
    .map(withPrettierIgnore)
    .join("");
}

/** Generated statements, with the templates that they call. */
export interface Code {
  templates: string[];
  statements: string[];
}

/** `construction` is the call that makes the filesystem, and `setup` is what it needs. */
export function renderApi(context: WriteContext, setup: Code, construction: string): string {
  const { target } = context;
  const { typescript } = target.output;
  const optional = target.features.flatMap((it) => Object.values(it.functions));
  const binding = typescript ? `assets: ${ASSETS_TYPE}` : "assets";
  return [
    typescript ? renderAssetPath(context) : "",
    RUNTIME_COMMENT,
    inlineTemplates(["types", ...setup.templates, ...optional], typescript ? "ts" : "js"),
    ...setup.statements.map(withPrettierIgnore),
    withPrettierIgnore(
      `${renderComment(target)}\nconst ${binding} = /* @__PURE__ */ ${construction};`,
    ),
    renderExports(target, typescript ? TYPE_EXPORTS : undefined),
    FOOTER,
  ].join("");
}

/** Writes the declaration file of a filesystem, if the module is JavaScript. */
export function writeDeclarations(context: WriteContext): void {
  const { target } = context;
  if (!target.output.declarationPath) return;
  const functions = target.features.flatMap((it) => Object.entries(it.functions));
  context
    .open(target.output.declarationPath)
    .write([
      renderHeader("declarations", { pieces: ["api", ...featurePieces(target)] }),
      renderAssetPath(context),
      inlineTemplates(["types", ...target.features.map((it) => it.typesTemplate)], "ts"),
      ...functions.map(([name, template]) => inlineDeclaration(template, name)),
      withPrettierIgnore(`${renderComment(target)}\ndeclare const assets: ${ASSETS_TYPE};`),
      renderExports(target, TYPE_EXPORTS),
    ]);
}
