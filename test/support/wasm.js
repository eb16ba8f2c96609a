import { fileNameOf, snippets } from "./docs.js";
import { bin } from "./project.js";

/** A WebAssembly module that exports `add(a, b)`: its header, type, function, export and code. */
const math = Buffer.from(
  [
    "0061736d01000000",
    "01070160027f7f017f",
    "03020100",
    "070701036164640000",
    "0a09010700200020016a0b",
  ].join(""),
  "hex",
);

/** Follows docs/wasm.md in the project `p`, and then deletes the `.wasm` file. */
export function wasmRecipe(p, edit = (code) => code) {
  const [command, index] = snippets("docs/wasm.md").map((it) => edit(it.code));
  p.write({ "wasm/math.wasm": math, [fileNameOf(index)]: index });
  p.must("sh", ["-c", command.replace("npx embed-assets", `node ${bin}`)]);
  p.remove("wasm");
  return p;
}
