// `generate` inside someone else's program.
import { expect, test } from "vitest";
import { project, prose } from "./support/project.js";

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
