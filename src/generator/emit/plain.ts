import type { Bytes } from "../../../templates/types.ts";
import { isTextFile } from "../../base/content.ts";
import { literal } from "../../format/escape.ts";
import { renderHeader } from "../../format/header.ts";
import { guarded } from "../../format/layout.ts";
import {
  type PlainFile,
  plainBinding,
  renderPlainFile,
  renderPlainRecord,
} from "../../format/plain.ts";
import { needsCuts } from "../../format/text-literal.ts";
import type { Plan } from "../options/plan.ts";
import type { FileAsset } from "../scan/assets.ts";
import type { Draft } from "../write/draft.ts";
import { renderComment, renderExports } from "./api.ts";
import { inlineTemplates } from "./inline.ts";

const COMMENT = "The embedded files by path: a string for text, and otherwise bytes.";
/** V8 keeps constants on the stack, which holds about 120,000, unless a function refers to them. */
const MOST_ON_STACK = 50_000;

function textOf(path: string, bytes: Bytes): string | undefined {
  if (!isTextFile(path, bytes)) return undefined;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
}

/** `Uint8Array` takes an argument only from TypeScript 5.7 on, and `Bytes` does without. */
function typeOf({ kind }: PlainFile, { options }: Plan): string {
  if (kind !== "bytes") return "string";
  return options.pathExports === false ? "Bytes" : "Uint8Array<ArrayBuffer>";
}

function renderTypes(plan: Plan, files: PlainFile[]): string {
  const fields = files.map((it) => `  readonly ${literal(it.path)}: ${typeOf(it, plan)};\n`);
  return [
    ...(plan.options.pathExports === false
      ? ['type Bytes = ReturnType<Uint8Array["slice"]>;']
      : []),
    `type AssetFiles = {\n${fields.join("")}};`,
    "/** The path of an embedded file. */\ntype AssetPath = keyof AssetFiles;",
  ]
    .map(guarded)
    .join("");
}

function hasPathExports({ options, output }: Plan): boolean {
  return options.pathExports !== false && !output.commonjs;
}

/** A bundler keeps only the files that are used under these names. */
function renderPathExports(files: PlainFile[]): string {
  const names = files.map(({ path, binding }) => `  ${binding} as ${literal(path)},\n`);
  return guarded(`export {\n${names.join("")}};`);
}

function renderAssets(files: PlainFile[], typescript: boolean): string {
  const start = `const assets${typescript ? ": AssetFiles" : ""} = `;
  const statement = start + renderPlainRecord(files);
  if (files.length <= MOST_ON_STACK) return statement;
  return `${start}/* @__PURE__ */ (() => {\n${statement};\nreturn assets;\n})()`;
}

function renderEnd(plan: Plan, files: PlainFile[], assets: string, withTypes: boolean): string {
  return [
    withTypes ? renderTypes(plan, files) : "",
    guarded(`${renderComment(plan, COMMENT)}\n${assets};`),
    hasPathExports(plan) ? renderPathExports(files) : "",
    renderExports(plan, withTypes ? ["AssetPath"] : undefined),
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

/** Takes `assets` in path order, and writes them as they come. */
export function createPlainEmitter(
  plan: Plan,
  assets: FileAsset[],
  module: Draft,
  declarations: Draft | undefined,
): { add(path: string, bytes: Bytes): void; finish(): void } {
  const { typescript } = plan.output;
  const files: PlainFile[] = [];
  const clashes = findClashes(assets);
  const needsFormat3 =
    clashes.size > 0 || assets.some((it) => needsCuts(textOf(it.path, it.read()) ?? ""));
  // TypeScript refuses string names under `module: es2020`, and yet compiles them.
  module.write([renderHeader("plain", { format: needsFormat3 ? 3 : 2, isUnchecked: typescript })]);
  return {
    add(path, bytes) {
      const text = textOf(path, bytes);
      const file: PlainFile = {
        path,
        binding: plainBinding(path, clashes.has(path) ? "whole" : "short"),
        kind: text === undefined ? "bytes" : needsCuts(text) ? "cut" : "text",
      };
      files.push(file);
      module.write(
        renderPlainFile(file, text ?? bytes, typescript ? typeOf(file, plan) : undefined),
      );
    },
    finish() {
      const templates = [
        ...(files.some(({ kind }) => kind === "bytes") ? ["base64"] : []),
        ...(files.some(({ kind }) => kind === "cut") ? ["join-text"] : []),
      ];
      module.write([
        inlineTemplates(templates, typescript ? "ts" : "js"),
        renderEnd(plan, files, renderAssets(files, typescript), typescript),
      ]);
      const declare = (it: PlainFile) =>
        guarded(`declare const ${it.binding}: ${typeOf(it, plan)};`);
      declarations?.write([
        renderHeader("declarations", { isUnchecked: true }),
        ...(hasPathExports(plan) ? files.map(declare) : []),
        renderEnd(plan, files, "declare const assets: AssetFiles", true),
      ]);
    },
  };
}
