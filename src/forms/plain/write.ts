// The plain form: strings and bytes by path, with no filesystem and no compression.

import type { Bytes } from "../../../templates/types.ts";
import { isTextFile } from "../../base/content.ts";
import { option } from "../../base/option-names.ts";
import { literal } from "../../format/escape.ts";
import { FOOTER, renderHeader } from "../../format/header.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import { RUNTIME_COMMENT, renderComment, renderExports } from "../api.ts";
import { type FileAsset, isFileAsset } from "../asset.ts";
import type { Form, Target, WriteContext, Written } from "../form.ts";
import { inlineTemplates } from "../inline.ts";
import {
  type PlainFile,
  plainBinding,
  plainSettings,
  renderPlainFile,
  renderPlainRecord,
  WITHOUT_SLASH,
} from "./constants.ts";
import { optionConflict } from "./option-conflict.ts";
import { needsCuts } from "./text-literal.ts";

const COMMENT = "The embedded files by path: a string for text, and otherwise bytes.";
/** V8 keeps constants on the stack, which holds about 120,000, unless a function refers to them. */
const MOST_ON_STACK = 50_000;
/** Names that the module exports itself, or that loaders act on. Such a file is only in the object. */
const RESERVED_EXPORTS = ["default", "AssetPath", "__esModule", "__proto__", "module.exports"];

function textOf(path: string, bytes: Bytes): string | undefined {
  if (!isTextFile(path, bytes)) return undefined;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/**
 * The type of a file's constant. `Uint8Array<ArrayBuffer>` needs TypeScript 5.7, so without path
 * exports it is the alias `Bytes`, which older versions accept.
 */
function typeOf({ kind }: PlainFile, { options }: Target): string {
  if (kind !== "bytes") return "string";
  return options.pathExports === false ? "Bytes" : "Uint8Array<ArrayBuffer>";
}

function renderTypes(target: Target, files: PlainFile[]): string {
  const fields = files.map((it) => `  readonly ${literal(it.key)}: ${typeOf(it, target)};\n`);
  return [
    ...(target.options.pathExports === false
      ? ['type Bytes = ReturnType<Uint8Array["slice"]>;']
      : []),
    `type AssetFiles = {\n${fields.join("")}};`,
    "/** The path of an embedded file. */\ntype AssetPath = keyof AssetFiles;",
  ]
    .map(withPrettierIgnore)
    .join("");
}

function hasPathExports({ options, output }: Target): boolean {
  return options.pathExports !== false && !output.commonjs;
}

/** A bundler keeps only the files that are used under these names. */
function renderPathExports(target: Target, files: PlainFile[]): string {
  const names = files
    .filter(({ key }) => key !== target.name && !RESERVED_EXPORTS.includes(key))
    .map(({ key, binding }) => `  ${binding} as ${literal(key)},\n`);
  return withPrettierIgnore(`export {\n${names.join("")}};`);
}

function renderAssets(files: PlainFile[], typescript: boolean): string {
  const start = `const assets${typescript ? ": AssetFiles" : ""} = `;
  const statement = start + renderPlainRecord(files);
  if (files.length <= MOST_ON_STACK) return statement;
  return `${start}/* @__PURE__ */ (() => {\n${statement};\nreturn assets;\n})()`;
}

function renderEnd(target: Target, files: PlainFile[], assets: string, withTypes: boolean): string {
  return [
    withTypes ? renderTypes(target, files) : "",
    withPrettierIgnore(`${renderComment(target, COMMENT)}\n${assets};`),
    hasPathExports(target) ? renderPathExports(target, files) : "",
    renderExports(target, withTypes ? ["AssetPath"] : undefined),
  ].join("");
}

/** The paths whose short name an earlier one has taken. */
function findClashes(assets: FileAsset[]): Set<string> {
  const taken = new Set<string>();
  const clashes = new Set<string>();
  for (const { path } of assets) {
    const binding = plainBinding(path);
    if (taken.has(binding)) clashes.add(path);
    taken.add(binding);
  }
  return clashes;
}

function renderRuntime(files: PlainFile[], typescript: boolean): string {
  const templates = [
    ...(files.some(({ kind }) => kind === "bytes") ? ["base64"] : []),
    ...(files.some(({ kind }) => kind === "cut") ? ["join-text"] : []),
  ];
  if (templates.length === 0) return "";
  return RUNTIME_COMMENT + inlineTemplates(templates, typescript ? "ts" : "js");
}

function renderDeclarations(target: Target, files: PlainFile[]): string[] {
  const declare = (it: PlainFile) =>
    withPrettierIgnore(`declare const ${it.binding}: ${typeOf(it, target)};`);
  return [
    renderHeader("declarations", { pieces: ["plain"], tsNocheck: true }),
    ...(hasPathExports(target) ? files.map(declare) : []),
    renderEnd(target, files, "declare const assets: AssetFiles", true),
  ];
}

async function write({ target, contents, open, ...context }: WriteContext): Promise<Written> {
  const { typescript, declarationPath } = target.output;
  const declarations = declarationPath ? open(declarationPath) : undefined;
  const module = open(target.output.path);
  const assets = context.assets.filter(isFileAsset);
  const clashes = findClashes(assets);
  const needsFormat3 = () =>
    clashes.size > 0 || assets.some((it) => needsCuts(textOf(it.path, contents.read(it)) ?? ""));
  const hasSlash = target.options.leadingSlash !== false;
  const header = hasSlash
    ? { format: needsFormat3() ? 3 : 2 }
    : { format: 5, settings: WITHOUT_SLASH };
  // TypeScript refuses string names under `module: es2020`, and yet compiles them.
  module.write([renderHeader("plain", { ...header, tsNocheck: typescript })]);

  const files: PlainFile[] = [];
  for (const asset of assets) {
    const { path } = asset;
    const bytes = contents.read(asset);
    const text = textOf(path, bytes);
    const file: PlainFile = {
      key: hasSlash ? path : path.slice(1),
      binding: plainBinding(path, clashes.has(path) ? "whole" : "short"),
      kind: text === undefined ? "bytes" : needsCuts(text) ? "cut" : "text",
    };
    files.push(file);
    module.write(
      renderPlainFile(file, text ?? bytes, typescript ? typeOf(file, target) : undefined),
    );
    await contents.advance(bytes.length);
  }
  module.write([
    renderRuntime(files, typescript),
    renderEnd(target, files, renderAssets(files, typescript), typescript),
    FOOTER,
  ]);
  declarations?.write(renderDeclarations(target, files));
  const placements = assets.map((asset) => {
    const entry = contents.describe(asset);
    return { asset, entry, storedSize: entry.size, reused: false };
  });
  return { module, placements };
}

export const plainForm: Form = {
  isRequested: ({ plain }) => plain === true,
  optionConflict,
  settings: ({ options }) => plainSettings(options.leadingSlash !== false),
  storage: "literals",
  leastSize: (_, files) => files.reduce((sum, it) => sum + it.stats.size, 0),
  sizeRemedy: `Use ${option("split", true)} in place of ${option("plain", true)}, or embed less with ${option("exclude")}.`,
  write,
};
