// A plain module is one constant for each file, then a record of them by path:
//
//     const _a_txt_5f2c1e9b7d = `\
//     the text`;
//     const _b_png_0c4d8a61e3 = /* @__PURE__ */ decodeBase64("<base64>");
//     const assets = /* @__PURE__ */ Object.freeze({
//       "/a.txt": _a_txt_5f2c1e9b7d,
//       "/b.png": _b_png_0c4d8a61e3,
//     });
//
// It has no checksums, so that editing one line of an asset changes one line of the module.

import type { Bytes } from "../../../templates/types.ts";
import { sha256 } from "../../base/hash.ts";
import { option } from "../../base/option-names.ts";
import { literal } from "../../format/escape.ts";
import { base64Pieces } from "../../format/payload.ts";
import { PRETTIER_IGNORE } from "../../format/statements.ts";
import { renderText } from "./text-literal.ts";

/** What the header says of a module whose keys have no leading slash. */
export const WITHOUT_SLASH = '{"leadingSlash":false}';

/** The options of a plain module, for `--check` to compare. */
export function plainSettings(hasSlash: boolean): string {
  return option("plain", true) + (hasSlash ? "" : ` and ${option("leadingSlash", false)}`);
}

export interface PlainFile {
  /** Its path as the module spells it, with or without the leading slash. */
  key: string;
  /** The name of its constant. */
  binding: string;
  /** `cut` is text that `joinText` puts together. */
  kind: "text" | "cut" | "bytes";
}

/** A constant is named from its path alone, so that adding a file renames no other. */
export function plainBinding(path: string, hash: "short" | "whole" = "short"): string {
  const words = path.replace(/[^a-z\d]+/gi, "_").slice(-40);
  const digits = sha256(Buffer.from(path));
  return `${words.replace(/^_?/, "_")}_${hash === "short" ? digits.slice(0, 10) : digits}`;
}

/** `content` is a string for text. Only TypeScript has a `type`. */
export function* renderPlainFile(
  { binding, kind }: PlainFile,
  content: string | Bytes,
  type: string | undefined,
): Iterable<string | Uint8Array> {
  yield `${PRETTIER_IGNORE}const ${binding}${type ? `: ${type}` : ""} = `;
  if (typeof content === "string") {
    yield kind === "cut" ? "/* @__PURE__ */ joinText([`\\\n" : "`\\\n";
    yield* renderText(content);
    yield kind === "cut" ? "`]);\n" : "`;\n";
  } else {
    yield '/* @__PURE__ */ decodeBase64("';
    yield* base64Pieces(content);
    yield '");\n';
  }
}

export function renderPlainRecord(files: PlainFile[]): string {
  const lines = files.map(({ key, binding }) =>
    // As a plain property this key would set the prototype, and Babel's loose mode makes a computed one do so.
    key === "__proto__"
      ? `  get "__proto__"() { return ${binding}; },\n`
      : `  ${literal(key)}: ${binding},\n`,
  );
  return `/* @__PURE__ */ Object.freeze({\n${lines.join("")}})`;
}
