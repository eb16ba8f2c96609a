// Usage: npm run bench [-- section...]. Prints a Markdown table; see docs/performance.md.
import { cpus, totalmem } from "node:os";
import { baseline } from "./baseline.js";
import { bundleSizes, copies, lazyParts, ranges } from "./forms.js";
import { frontEnd } from "./front-end.js";
import { checkoutOptions, generating, laterRuns, outputSize, smallRun } from "./generating.js";
import { largeResponses } from "./large-responses.js";
import { inflating, loading } from "./loading.js";
import { requireTools } from "./measure.js";
import { limits, manyFiles, manySolidFiles, muchContent } from "./scale.js";
import { serving, soaking } from "./serving.js";
import { sidecar } from "./sidecar.js";
import { slowClients } from "./slow-clients.js";
import { smallFileReads, smallFileSizes } from "./small-files.js";
import { smallSite } from "./small-site.js";
import { brotli, corpora } from "./verifying.js";
import { wasm } from "./wasm.js";
import { wholeSite } from "./whole-site.js";

const sections = {
  ...{ baseline, frontEnd, sidecar, smallSite },
  ...{ generating, laterRuns, checkoutOptions, smallRun, outputSize, loading, inflating },
  ...{ bundleSizes, wasm, lazyParts, copies, ranges },
  ...{ smallFileSizes, smallFileReads, manySolidFiles },
  ...{ serving, largeResponses, soaking, slowClients, wholeSite },
  ...{ corpora, brotli, manyFiles, muchContent, limits },
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
const unknown = chosen.find((name) => !Object.hasOwn(sections, name));
if (unknown)
  throw new Error(`no section "${unknown}"; there are ${Object.keys(sections).join(", ")}`);
requireTools({ "go-bindata": "go-bindata", statik: "golang-statik", wrk: "wrk", time: "time" });

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} x ${cpus()[0].model}, ${memory} GiB, Node ${process.version}\n`);
console.log("| measure | result | ratio |\n| --- | --- | --- |");
for (const name of chosen) await sections[name]();
