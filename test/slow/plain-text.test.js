import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { moduleFileSystem } from "../../dist/src/format/module-fs.js";
import { readModule } from "../../dist/src/forms/read.js";
import { expectBytes, project } from "../support/project.js";

test("any text is exact, in any line endings, and misleads no one", async () => {
  const traps = [
    ..."\r\n\t `$\\{}'\"\ufeff\u202e\u2066\u200b\u00a0\u2028\u0085\u001b\ufffd\u{e0041}\u{1f600}\u00e9;",
    ...[
      "\r\n",
      "$\u007b",
      "\\u",
      "\\0",
      "`;\n",
      "</ScRiPt>",
      "<!--",
      "//# sourceMappingURL=a",
      "process.env.A",
      "\n=======\n",
      "\n<<<<<<< a",
    ],
    ...["\nconst _a = `\\\n", "\n});\n", "\n// prettier-ignore\n"],
  ];
  const unit = fc.oneof(
    fc.constantFrom(...traps),
    fc.constantFrom(...traps),
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
  );
  const text = fc.string({ unit, maxLength: 30 }).map((it) => it.replaceAll("\0", ""));
  const p = project();
  const property = fc.asyncProperty(
    fc.array(text, { minLength: 10, maxLength: 10 }),
    async (texts) => {
      const files = Object.fromEntries(texts.map((it, i) => [`/${i}.txt`, it]));
      const options = { input: fromFiles(files), plain: true, out: p.at("a.mjs") };
      await generate(options);
      expect(p.read("a.mjs")).not.toMatch(
        /[\r\ufeff\u202e\u2066\u200b\u00a0\u2028\u0085\ufffd\u{e0041}]|[ \t]$|<\/script|<!--|sourceMappingURL|process\.env|^(={7}$|<{7} )/imu,
      );
      for (const ending of ["\n", "\r\n"]) {
        p.edit("a.mjs", (it) => it.replaceAll("\n", ending));
        expect((await p.load("a.mjs")).default).toEqual(files);
        const module = readModule(p.at("a.mjs"));
        for (const [path, it] of Object.entries(files))
          expectBytes(moduleFileSystem("a.mjs", module).readFile(path), it);
        module.close();
        expect((await generate({ ...options, check: true })).status).toBe("current");
      }
    },
  );
  await fc.assert(property, { numRuns: 150 });
});
