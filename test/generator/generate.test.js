import { defineConfig, EmbedAssetsError, generate } from "embed-assets";
import { fromDirectory, fromFiles, overlay } from "embed-assets/fs";
import { withFaults } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { project, prose } from "../support/project.js";

async function embed(options) {
  const p = project();
  await generate({ out: p.at("out.mjs"), ...options });
  return (await p.load("out.mjs")).default;
}

describe("generate", () => {
  test("resolves to what --json prints, and prints nothing", async () => {
    const p = project({ "in/a": prose(), "in/.b": "" }).linkPackage();
    const script = `
      import { generate } from "embed-assets";
      const report = await generate({ input: "in", verbose: true, json: true, dryRun: true });
      await generate({ input: "nope" }).catch(() => {});
      console.log(JSON.stringify(report));`;
    const { stdout, stderr, status } = p.exec(process.execPath, [
      "--input-type=module",
      "-e",
      script,
    ]);
    expect([JSON.parse(stdout), stderr, status]).toEqual([
      await p.report("in", "--dry-run"),
      "",
      0,
    ]);
  });

  test.each([
    [undefined, "OPTION"],
    [{ input: "x", levl: 1 }, "OPTION"],
    [{ input: "x", out: "-" }, "OPTION"],
    [{ input: fromFiles({ a: "" }), dev: true }, "OPTION"],
    [{ input: "no such directory" }, "INPUT"],
    [{ input: fromFiles({ a: "" }), maxSize: 1, dryRun: true }, "LIMIT"],
  ])("rejects %j with a typed error", async (options, code) => {
    const error = await generate(options).catch((it) => it);
    expect(error).toBeInstanceOf(EmbedAssetsError);
    expect(error.code).toBe(code);
  });

  test("a filesystem gives the module that its directory gives", async () => {
    const files = { "a/b.txt": prose(), ".env": "", "c.map": "" };
    const p = project(files);
    const inputs = [p.dir, fromFiles(files), fromDirectory(p.dir), await embed({ input: p.dir })];
    const texts = new Set();
    for (const input of inputs) {
      const chunks = [];
      await generate(defineConfig({ input, exclude: "*.map", out: "-" }), {
        write: (it) => void chunks.push(it),
      });
      texts.add(Buffer.concat(chunks).toString());
    }
    expect([...texts]).toEqual([expect.stringContaining('"/a/b.txt"')]);
  });

  test.each([false, true])(
    "a view of the output's directory does not embed the output (split: %s)",
    async (split) => {
      const p = project({ "a.txt": prose() });
      const options = { input: overlay(fromDirectory(p.dir)), out: p.at("gen/out.mjs"), split };
      await generate(options);
      expect((await generate(options)).status).toBe("unchanged");
    },
  );

  test.each(["read", "readdir", "stat"])("a failing %s is a clean failure", async (operation) => {
    const p = project();
    const input = fromFiles({ "d/a": prose("a"), "d/b": prose("b") });
    await generate({ input, out: p.at("out.ts") });
    const before = p.snapshot();
    const failing = generate({
      input: withFaults(input, { operation }),
      out: p.at("out.ts"),
      http: true,
    });
    await expect(failing).rejects.toMatchObject({ code: "INPUT", cause: { code: "EIO" } });
    expect(p.snapshot()).toEqual(before);
  });
});

test.each(["fflate", "libdeflate", "zlib"])("%s leaves the host's handlers alone", (compressor) => {
  const script = `
    import { generate } from "embed-assets";
    process.on("unhandledRejection", (reason) => console.log(reason));
    const listeners = () => process.eventNames().map((it) => [String(it), process.listenerCount(it)]).join();
    const before = listeners();
    const { files } = await generate({ input: "in", compressor: "${compressor}" });
    console.log(files[0].encoding, listeners() === before);
    Promise.reject("handled");`;
  const p = project({ "in/a": prose(), "main.mjs": script }).linkPackage();
  expect(p.must(process.execPath, ["main.mjs"])).toBe("gzip true\nhandled\n");
});
