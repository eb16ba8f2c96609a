import { EmbedAssetsError } from "embed-assets";
import { extract } from "embed-assets/fs";
import fc from "fast-check";
import { createFsFromVolume, Volume } from "memfs";
import { expect, test } from "vitest";
import { moduleFileSystem } from "../../dist/src/format/module-fs.js";
import { readModule } from "../../dist/src/forms/read.js";
import { noise, project, prose } from "../support/project.js";

const OUT = "assets.gen.ts";
const tree = {
  "in/a.css": prose(),
  "in/d/run.sh": "#!/bin/sh",
  "in/d/twin.css": prose(),
  "in/keep/.keep": "",
};

test("a mutated module gives the right data or a clear error", async () => {
  const p = project({ ...tree, "in/noise": noise(40) });
  await p.ok("in", "--brotli", "--mtime", "5");
  const original = p.read(OUT);
  function restore() {
    const volume = new Volume();
    const module = readModule(p.at(OUT));
    try {
      extract(moduleFileSystem(OUT, module), "/", { fs: createFsFromVolume(volume) });
      return {
        files: volume.toJSON(),
        entries: module.entries.map(({ path, entry }) => [path, entry]),
      };
    } finally {
      module.close();
    }
  }
  const expected = restore();
  const inserted = fc.oneof(
    fc.string({ maxLength: 3 }),
    fc.constantFrom("\n", "\r", "\0", '"', "9", "../", "\u00e9"),
  );
  const mutation = fc.tuple(fc.noBias(fc.nat(original.indexOf("\n};") + 4)), fc.nat(3), inserted);
  const outcomes = new Set();
  const property = fc.property(
    fc.array(mutation, { minLength: 1, maxLength: 2 }),
    fc.nat(9),
    (mutations, cut) => {
      let text = original;
      for (const [at, removed, added] of mutations)
        text = text.slice(0, at) + added + text.slice(at + removed);
      p.write({ [OUT]: cut === 7 ? text.slice(0, mutations[0][0]) : text });
      let result;
      try {
        result = restore();
      } catch (error) {
        expect(error).toBeInstanceOf(EmbedAssetsError);
        expect(error.code).toBe("MODULE");
      }
      outcomes.add(Boolean(result));
      if (result) expect(result).toEqual(expected);
    },
  );
  fc.assert(property, { numRuns: 2000 });
  expect(outcomes.size).toBe(2);
});

test.each([[["--brotli"]], [["--plain"]]])(
  "deleting, repeating or swapping lines and entries never gives other bytes %j",
  async (flags) => {
    const p = project({
      "in/a.css": prose("a", 9),
      "in/b": "b",
      "in/c/twin.css": prose("a", 9),
      "in/d.png": noise(40),
      "in/e.png": noise(40, 1),
    });
    await p.ok("in", ...flags);
    const original = p.read(OUT);
    const expected = p.snapshot("in");
    const isPlain = flags.includes("--plain");
    const end = original.indexOf(isPlain ? "\n});" : "\n};") + 5;
    const units = fc.constantFrom(
      /(?<=\n)/,
      isPlain ? /(?=\n\/\/ prettier-ignore)/ : /(?=^ {2}"\/)|(?=^\};)/m,
    );
    const step = fc.tuple(
      fc.constantFrom("delete", "repeat", "swap"),
      fc.noBias(fc.nat(999)),
      fc.noBias(fc.nat(999)),
    );
    const outcomes = new Set();
    const property = fc.property(
      units,
      fc.array(step, { minLength: 1, maxLength: 2 }),
      (boundary, steps) => {
        const pieces = original.slice(0, end).split(boundary);
        for (const [kind, ...places] of steps) {
          const [i, j] = places.map((it) => it % pieces.length);
          if (kind === "swap") [pieces[i], pieces[j]] = [pieces[j], pieces[i]];
          else pieces.splice(i, 1, ...(kind === "repeat" ? [pieces[i], pieces[i]] : []));
        }
        p.write({ [OUT]: pieces.join("") + original.slice(end) });
        const volume = new Volume();
        let module;
        try {
          module = readModule(p.at(OUT));
          const paths = extract(moduleFileSystem(OUT, module), "/", {
            fs: createFsFromVolume(volume),
          });
          outcomes.add("read");
          for (const path of paths) {
            expect(Object.keys(expected)).toContain(path.slice(1));
            // A plain module has no checksums, so a moved line is an edit to an asset.
            if (!isPlain) expect(volume.readFileSync(path, "latin1")).toBe(expected[path.slice(1)]);
          }
        } catch (error) {
          outcomes.add("refused");
          expect(error).toMatchObject({ name: "EmbedAssetsError", code: "MODULE" });
        } finally {
          module?.close();
        }
      },
    );
    fc.assert(property, { numRuns: 600 });
    expect(outcomes.size).toBe(2);
  },
);
