import { beforeAll, expect, test } from "vitest";
import { noise, prose } from "../support/project.js";
import { app } from "./support.js";

let p;
beforeAll(() => {
  p = app({ "in/a.txt": prose(), "in/b.js": "process.env.A", "in/c.png": noise(1e5) });
  for (const [out, flags] of Object.entries({
    "solid.gen.ts": "--solid --http --node",
    "sidecar.gen.ts": "--sidecar",
    "split.gen.ts": "--split",
    "lazy.gen.cjs": "--split --http --node",
    "plain.gen.js": "--plain",
    "dev.gen.ts": "--dev",
  })) {
    p.passes(`embed-assets in -q -o src/${out} ${flags}`);
  }
});

test("cspell leaves every generated file alone", () => {
  expect(p.passes("cspell src")).toMatch(/Files checked: [1-9]\d+, Issues found: 0/);
  p.passes("grep -v cspell src/solid.gen.ts > unmarked.ts");
  expect(p.sh("cspell unmarked.ts").status).toBe(1);
});

test("codespell finds nothing in the runtime", () => {
  const code = "cat src/*.ts src/*js | grep -v 'data() {\\|decodeBase64(\"'";
  expect(p.passes(`${code} | grep -c 'function createHandler'`)).toBe("2\n");
  expect(p.sh(`${code} | codespell -`)).toEqual({ status: 0, output: "" });
});
