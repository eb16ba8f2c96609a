// The part of a module that follows its data: the runtime, the types and the exports.
import { docComment, identifier, literal } from "../../format/escape.ts";
import { TYPE_EXPORTS } from "../../format/exports.ts";
import { renderHeader } from "../../format/header.ts";
import { guarded } from "../../format/layout.ts";
import type { Plan } from "../options/plan.ts";
import { inlineDeclaration, inlineTemplates } from "./inline.ts";

const ASSETS_TYPE = "EmbeddedFileSystem<AssetPath>";

function renderAssetPath(paths: string[]): string {
  const union = paths.map((path) => `\n  | ${literal(path)}`).join("") || " never";
  return guarded(`/** The path of an embedded file. */\ntype AssetPath =${union};`);
}

export function renderComment(
  { options }: Plan,
  byDefault = "The embedded files, as a read-only filesystem.",
): string {
  return docComment(options.comment || byDefault);
}

/** Without `types`, the exports are JavaScript. */
export function renderExports(
  { name, features, output }: Plan,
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
      .map(guarded)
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
    .map(guarded)
    .join("");
}

/** `construction` is the call that makes the filesystem, and `templates` are what it needs. */
export function renderApi(
  plan: Plan,
  paths: string[],
  templates: string[],
  construction: string,
): string {
  const { typescript } = plan.output;
  const optional = plan.features.flatMap((it) => Object.values(it.functions));
  const binding = typescript ? `assets: ${ASSETS_TYPE}` : "assets";
  return [
    typescript ? renderAssetPath(paths) : "",
    inlineTemplates(["types", ...templates, ...optional], typescript ? "ts" : "js"),
    guarded(`${renderComment(plan)}\nconst ${binding} = /* @__PURE__ */ ${construction};`),
    renderExports(plan, typescript ? TYPE_EXPORTS : undefined),
  ].join("");
}

export function renderDeclarations(plan: Plan, paths: string[]): string {
  const functions = plan.features.flatMap((it) => Object.entries(it.functions));
  return [
    renderHeader("declarations"),
    renderAssetPath(paths),
    inlineTemplates(["types", ...plan.features.map((it) => it.typesTemplate)], "ts"),
    ...functions.map(([name, template]) => inlineDeclaration(template, name)),
    guarded(`${renderComment(plan)}\ndeclare const assets: ${ASSETS_TYPE};`),
    renderExports(plan, TYPE_EXPORTS),
  ].join("");
}
