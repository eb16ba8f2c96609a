import { expect, test } from "vitest";
import { tree } from "../../support/letters.js";
import { runAfter } from "../../support/preload.js";
import { bin, noise, project } from "../../support/project.js";

const OUT = "assets.gen.ts";
const failing = (code) => `{ throw Object.assign(new Error("${code}"), { code: "${code}" }); }`;

test("no tagged part stays when it fills during a split publish", async () => {
  const p = project(tree("in", "ooo"));
  const args = ["in", "-o", "out/a.ts", "--split"];
  await p.ok(...args);
  const before = p.snapshot("out");
  const full = `let left = 2; fs.linkSync = () => ${failing("EXDEV")};
      fs.copyFileSync = (from, to) => { real.writeFileSync(to, "cut"); if (!left--) ${failing("ENOSPC")} }`;
  expect(runAfter(p.write(tree("in", "nnn")), full, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("disk is full"),
  });
  expect(p.snapshot("out")).toEqual(before);
});

test("no file stays when it fills during extract", async () => {
  const p = project({ "in/a": "a", "in/b": noise(2e6) });
  await p.ok("in");
  expect(
    p.exec("sh", ["-c", `ulimit -f 500; exec "$0" "$1" extract ${OUT} back`, process.execPath, bin])
      .status,
  ).toBe(2);
  expect(p.list("back")).toEqual([]);
});

test.each(["EPERM", "EBUSY"])("a rename that fails once with %s is tried again", (code) => {
  const p = project(tree("in", "a"));
  const once = `let left = 1; fs.renameSync = (...args) => { if (left-- > 0) { console.log("refused"); ${failing(code)} } real.renameSync(...args); }`;
  for (const args of [["in"], ["extract", OUT, "back"]])
    expect(runAfter(p, once, ...args)).toMatchObject({ status: 0, stdout: "refused\n" });
  expect(p.snapshot("back")).toEqual(p.snapshot("in"));
});

test.each([
  ["in -o -"],
  ["in --json"],
  [`ls ${OUT} --json`],
  [`ls ${OUT}`],
  [`ls ${OUT} --grep line`],
  ["--help"],
])("%s fails if the file that it is redirected to takes only a part", async (command) => {
  const p = project(
    Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`in/${i}.txt`, `line ${i}`])),
  );
  await p.ok("in");
  // The limit on a file's size leaves room for temporary files, and for 100 more bytes in this one.
  p.write({ result: Buffer.alloc(512 * 200 - 100) });
  const redirected = (limit) =>
    p.exec("sh", [
      "-c",
      `ulimit -f ${limit}; exec "$0" "$1" ${command} >> result`,
      process.execPath,
      bin,
    ]);
  expect(redirected(200)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("error: cannot write standard output: EFBIG"),
  });
  p.write({ result: "" });
  expect([redirected("unlimited").status, p.read("result")]).toEqual([
    0,
    (await p.ok(...command.split(" "))).stdout,
  ]);
});
