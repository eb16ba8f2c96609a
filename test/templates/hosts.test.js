// Modules in hosts that lack something, or have little room.
import vm from "node:vm";
import { gzipSync } from "node:zlib";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { project, prose } from "../support/project.js";

const text = `\ufeffcaf\u00e9 ${prose()}`;

describe("a module falls back", () => {
  async function read(globals, content, setup = "") {
    const p = project({ "in/a": content });
    await p.ok("in", "-o", "a.cjs");
    return vm.runInNewContext(
      `${setup};${p.read("a.cjs")}; [assets.readFile("a", "utf8"), assets.get("/a").text()]`,
      { exports: {}, ...globals },
    );
  }
  let brokenCalls;
  function broken() {
    brokenCalls++;
    throw new Error("not supported here");
  }

  test.each([
    ["with Buffer alone", { Buffer }],
    ["with atob alone", { atob }],
    ["when getBuiltinModule throws", { atob, TextDecoder, process: { getBuiltinModule: broken } }],
    [
      "when zlib throws",
      { atob, TextDecoder, process: { getBuiltinModule: () => ({ gunzipSync: broken }) } },
    ],
    [
      "when the decoders throw",
      { atob, broken, TextDecoder: broken, Buffer: { from: broken } },
      "Uint8Array.fromBase64 = broken",
    ],
  ])("%s", async (name, globals, setup) => {
    brokenCalls = 0;
    expect([...(await read(globals, text, setup))]).toEqual([text, text.slice(1)]);
    expect(brokenCalls > 0).toBe(name.includes("throw"));
  });

  test("or names what is missing", async () => {
    await expect(read({}, text)).rejects.toThrow("atob");
    await expect(read({ atob }, Buffer.of(255))).rejects.toThrow("TextDecoder");
  });
});

test("a module of two files stays under 5.5 kB, minified and gzipped", async () => {
  const p = project({ "in/a.txt": prose(), "in/b.txt": "b" });
  await p.ok("in", "-o", "a.mjs");
  expect(gzipSync(transformSync(p.read("a.mjs"), { minify: true }).code).length).toBeLessThan(5500);
});
