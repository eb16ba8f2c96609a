import type { Bytes } from "../../../templates/types.ts";
import { isTextFile } from "../../base/content.ts";
import { literal } from "../../format/escape.ts";
import { renderHeader } from "../../format/header.ts";
import { guarded } from "../../format/layout.ts";
import {
  type PlainFile,
  plainBinding,
  plainType,
  renderPlainFile,
  renderPlainRecord,
} from "../../format/plain.ts";
import type { Plan } from "../options/plan.ts";
import type { Draft } from "../write/draft.ts";
import { renderComment, renderExports } from "./api.ts";
import { inlineTemplates } from "./inline.ts";

const COMMENT = "The embedded files by path: a string for text, and otherwise bytes.";

function renderTypes(files: PlainFile[]): string {
  const fields = files.map((it) => `  readonly ${literal(it.path)}: ${plainType(it)};\n`);
  return (
    guarded(`type AssetFiles = {\n${fields.join("")}};`) +
    guarded("/** The path of an embedded file. */\ntype AssetPath = keyof AssetFiles;")
  );
}

/** A bundler keeps only the files that are used under these names. */
function renderPathExports(files: PlainFile[]): string {
  const names = files.map(({ path }) => `  ${plainBinding(path)} as ${literal(path)},\n`);
  return guarded(`export {\n${names.join("")}};`);
}

function renderEnd(plan: Plan, files: PlainFile[], assets: string, withTypes: boolean): string {
  return [
    withTypes ? renderTypes(files) : "",
    guarded(`${renderComment(plan, COMMENT)}\n${assets};`),
    plan.output.commonjs ? "" : renderPathExports(files),
    renderExports(plan, withTypes ? ["AssetPath"] : undefined),
  ].join("");
}

/** Takes files in path order, and writes them as they come. */
export function createPlainEmitter(
  plan: Plan,
  module: Draft,
  declarations: Draft | undefined,
): { add(path: string, bytes: Bytes): void; finish(): void } {
  const { typescript, commonjs } = plan.output;
  const files: PlainFile[] = [];
  // TypeScript refuses string names under `module: es2020`, and yet compiles them.
  module.write([renderHeader("plain", { format: 2, isUnchecked: typescript })]);
  return {
    add(path, bytes) {
      const file = { path, isText: isTextFile(path, bytes) };
      files.push(file);
      module.write(renderPlainFile(file, bytes, typescript));
    },
    finish() {
      const needsDecoder = files.some(({ isText }) => !isText);
      const assets = `const assets${typescript ? ": AssetFiles" : ""} = ${renderPlainRecord(files)}`;
      module.write([
        needsDecoder ? inlineTemplates(["base64"], typescript ? "ts" : "js") : "",
        renderEnd(plan, files, assets, typescript),
      ]);
      const declare = (it: PlainFile) =>
        guarded(`declare const ${plainBinding(it.path)}: ${plainType(it)};`);
      declarations?.write([
        renderHeader("declarations", { isUnchecked: true }),
        ...(commonjs ? [] : files.map(declare)),
        renderEnd(plan, files, "declare const assets: AssetFiles", true),
      ]);
    },
  };
}
