import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { prose } from "../support/project.js";
import { hostProject, isWindows, isWine, otherDrive, pathsOf } from "./host.js";

const tree = {
  "site/public/a.txt": prose(),
  "site/public/css/app.css": "app",
  "site/public/css/old/b.css": "b",
  "site/public/(shop)/c.js": "c",
};
const all = ["/(shop)/c.js", "/a.txt", "/css/app.css", "/css/old/b.css"];
const styles = ["/css/app.css", "/css/old/b.css"];
const select = async (p, ...args) => pathsOf(await p.host.report(...args, "--dry-run"));

/** Ways to write the absolute path `C:\dir`. */
const spellings = Object.entries({
  "a drive letter": (it) => it,
  "forward slashes": (it) => it.replaceAll("\\", "/"),
  "a small drive letter": (it) => it[0].toLowerCase() + it.slice(1),
  "capital letters": (it) => it.toUpperCase(),
  "no drive letter": (it) => it.slice(2),
  "the long-path prefix": (it) => `\\\\?\\${it}`,
  "a network share": (it) => `\\\\localhost\\${it[0]}$${it.slice(2)}`,
});

describe.runIf(isWindows)("backslashes", () => {
  test.each([
    [["site\\public"], all],
    [[".\\site\\public\\"], all],
    [["site\\public\\css\\..\\a.txt"], ["/a.txt"]],
    [["site\\public\\**\\*.css"], styles],
    [["site\\public\\(shop)\\*.js"], ["/c.js"]],
    [["site\\public\\{css,none}\\*.css"], ["/css/app.css"]],
    [["site\\public", "!site\\public\\css"], all.slice(0, 2)],
    [["site\\public", "!site\\public\\**\\*.css"], all.slice(0, 2)],
    [["site\\public", "-i", "css\\**\\*.css"], styles],
    [["site\\public", "-i", "css\\*.css"], ["/css/app.css"]],
    [["site\\public", "-x", "css\\old\\"], all.slice(0, 3)],
    [["site\\public", "-x", ".\\css\\old"], all.slice(0, 3)],
    [["site\\public\\a.txt", "--prefix", "x\\y"], ["/x/y/a.txt"]],
    [["--mount", "x\\y=site\\public\\css\\old"], ["/x/y/b.css"]],
  ])("%j", async (args, expected) => {
    expect(await select(hostProject(tree), ...args)).toEqual(expected);
  });

  test("survive in the command that updates a stale module", async () => {
    const p = hostProject(tree);
    const args = [".\\site\\public\\", "-o", "gen\\a b.ts", "--comment", 'a "b" \\"c'];
    const { stderr } = await p.host.run(...args, "--check");
    const [, words] = /run: npx embed-assets (.*)/.exec(stderr);
    await p.host.evaluate(`
      const { execSync } = await import("node:child_process");
      execSync('"' + process.execPath + '" ' + ${JSON.stringify(`"${p.host.bin}" ${words}`)});`);
    expect((await p.host.report(...args, "--check")).status).toBe("current");
  });

  test("in a config file, whose paths are relative to it", async () => {
    const config = { input: ["..\\public\\**\\*.css", "!..\\public\\css\\old"], out: "gen\\a.mjs" };
    const p = hostProject({ ...tree, "site/conf/c.json": JSON.stringify(config) });
    expect(pathsOf(await p.host.report("--config", "site\\conf\\c.json"))).toEqual([styles[0]]);
    expect(p.list("site/conf/gen")).toEqual(["a.d.mts", "a.mjs"]);
  });
});

describe.runIf(isWindows).each(spellings)("a path with %s", (_, spell) => {
  test("is an input, a glob and an output", async () => {
    const p = hostProject(tree);
    const dir = spell(p.host.at("site/public"));
    expect(await select(p, `${dir}\\**\\*.css`)).toEqual(styles);
    await p.host.ok(dir, "-o", `${spell(p.host.at("site"))}\\gen\\a.mjs`, "--split");
    const { status } = await p.report("site/public", "-o", "site/gen/a.mjs", "--split", "--check");
    expect(status).toBe("current");
  });

  test("is left out by a ! input", async () => {
    const p = hostProject(tree);
    const dir = spell(p.host.at("site/public"));
    expect(await select(p, dir, `!${dir}\\css`)).toEqual(all.slice(0, 2));
  });

  test("gives the dev module that a relative path gives", async () => {
    const p = hostProject(tree);
    const dir = spell(p.host.at("site"));
    await p.host.ok(`${dir}\\public`, "--dev", "-o", `${dir}\\a.mjs`);
    expect((await p.report("site/public", "--dev", "-o", "site/a.mjs", "--check")).status).toBe(
      "current",
    );
  });

  test("holds a config file", async () => {
    const p = hostProject({ ...tree, "site/c.ts": 'export default { input: "public/**/*.css" };' });
    expect(await select(p, "--config", `${spell(p.host.at("site"))}\\c.ts`)).toEqual(styles);
  });

  test("is a place to extract to, and a cacheDir", async () => {
    const p = hostProject(tree);
    const dir = spell(p.host.at("site"));
    await p.ok("site/public", "--node", "-o", "site/a.mjs");
    await p.host.ok("extract", `${dir}\\a.mjs`, `${dir}\\back\\here`);
    expect(p.snapshot("site/back/here")).toEqual(p.snapshot("site/public"));
    await p.host.evaluate(`
      const { assets, toDirectory } = await import("./site/a.mjs");
      toDirectory(assets, { cacheDir: ${JSON.stringify(`${dir}\\cache`)} });`);
    expect(p.snapshot(`site/cache/${p.list("site/cache")}`)).toEqual(p.snapshot("site/public"));
  });
});

describe.runIf(otherDrive)("another drive", () => {
  test.each([[[]], [["--split"]], [["--dev"]]])("holds the input %j", async (flags) => {
    const [p, other] = [hostProject(), hostProject(tree, otherDrive)];
    expect(other.host.at(".")[0]).not.toBe(p.host.at(".")[0]);
    await p.host.ok(other.host.at("site/public"), "-o", "a.mjs", ...flags);
    const read = 'return (await import("./a.mjs")).assets.readFile("css/app.css", "utf8")';
    expect(await p.host.evaluate(read)).toBe("app");
  });

  test("holds a glob and a ! input", async () => {
    const dir = hostProject(tree, otherDrive).host.at("site/public");
    expect(await select(hostProject(), `${dir}\\**\\*.css`, `!${dir}\\css\\old`)).toEqual([
      styles[0],
    ]);
  });

  test("holds the output, the config file and what is extracted", async () => {
    const p = hostProject(tree);
    const config = { input: p.host.at("site/public"), out: "gen/a.mjs", split: true };
    const other = hostProject({ "c.json": JSON.stringify(config) }, otherDrive);
    for (const text of ["first", "second"]) {
      await p.write({ "site/public/a.txt": text }).host.ok("--config", other.host.at("c.json"));
    }
    await p.host.ok("extract", other.host.at("gen/a.mjs"), other.host.at("back"));
    expect(other.snapshot("back")).toEqual(p.snapshot("site/public"));
  });
});

// Only under Wine is there a drive whose root the tests may fill.
test.runIf(isWine)(
  "the root of a drive is an input, an output and a place to extract to",
  async () => {
    const p = hostProject();
    fs.writeFileSync(`${otherDrive}/root.txt`, "root");
    for (const input of ["D:\\*.txt", "D:/*.txt", "D:\\root.txt"]) {
      expect(await select(p, input), input).toEqual(["/root.txt"]);
    }
    await p.host.ok("D:\\", "-i", "/root.txt", "-o", "D:\\a.mjs", "--split");
    fs.rmSync(`${otherDrive}/root.txt`);
    await p.host.ok("extract", "D:\\a.mjs", "D:\\");
    expect(fs.readFileSync(`${otherDrive}/root.txt`, "utf8")).toBe("root");
  },
);

describe("another letter case", () => {
  test("in an input changes nothing", async () => {
    const p = hostProject(tree);
    await p.ok("site/public");
    expect((await p.host.report("SITE/Public", "--check")).status).toBe("current");
  });

  test("in the name of a file embeds it under the name that was typed", async () => {
    expect(await select(hostProject(tree), "site/public/A.TXT")).toEqual(["/A.TXT"]);
  });

  test.each([[[]], [["--split"]]])("does not make an output its own input %j", async (flags) => {
    const p = hostProject(tree);
    await p.host.ok("site/public", "-o", "site/public/gen/a.mjs", ...flags);
    const report = await p.host.report("Site/public", "-o", "site/PUBLIC/Gen/a.mjs", ...flags);
    expect([report.status, pathsOf(report)]).toEqual(["unchanged", all]);
  });

  test("does not let two targets write one file", async () => {
    const targets = ["a.ts", "A.ts"].map((out, i) => ({ input: `site/public${all[i]}`, out }));
    const p = hostProject({ ...tree, "embed-assets.config.json": JSON.stringify(targets) });
    expect(await p.host.fails()).toContain("two targets");
  });

  test("in the name of a split output loses no part", async () => {
    const p = hostProject(tree);
    await p.host.ok("site/public", "-o", "gen/a.mjs", "--split");
    await p
      .write({ "site/public/a.txt": "new" })
      .host.ok("site/public", "-o", "gen/A.mjs", "--split");
    await p.host.ok("extract", "gen/a.mjs", "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("site/public"));
    expect(p.list("gen")).toHaveLength(3);
  });

  test("in a ! input still leaves out", async () => {
    const p = hostProject(tree);
    expect(await select(p, "site/public", "!SITE/public/css")).toEqual(all.slice(0, 2));
    expect(await select(p, "SITE/public", "!site/public/css")).toEqual(all.slice(0, 2));
    expect(await select(p, "site/public", "!site/public/CSS")).toEqual(all.slice(0, 2));
  });

  test("finds nothing in a dev module, as in an embedded one", async () => {
    const p = hostProject(tree);
    await p.host.ok("site/public", "--dev", "-o", "a.mjs");
    const names = [
      "a.txt",
      "A.txt",
      "CSS/app.css",
      "css\\app.css",
      "a.txt.",
      "a.txt ",
      "a.txt::$DATA",
      "nul",
      "css/con",
      "..\\..\\a.mjs",
      "C:",
    ];
    const found = await p.host.evaluate(`
      const { assets } = await import("./a.mjs");
      return ${JSON.stringify(names)}.filter((it) => assets.exists(it));`);
    expect(found).toEqual(["a.txt"]);
  });
});

test("a path of over 260 characters is embedded, written to and extracted", async () => {
  const deep = `${"long-name-".repeat(5)}/`.repeat(6);
  const p = hostProject({ [`in/${deep}a.txt`]: "far" });
  await p.host.ok("in", "-o", `gen/${deep}a.mjs`, "--split");
  await p.host.ok("extract", `gen/${deep}a.mjs`, "back");
  expect(p.snapshot("back")).toEqual({ [`${deep}a.txt`]: "far" });
});
