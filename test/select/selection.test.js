import fs from "node:fs";
import net from "node:net";
import { describe, expect, test } from "vitest";
import { bin, filesOf, link, onCleanUp, project } from "../support/project.js";

const tree = (...names) => Object.fromEntries(names.map((name) => [`in/${name}`, name]));
const select = async (names, ...flags) =>
  (await project(tree(...names)).report("in", "--dry-run", ...flags)).files.map((it) =>
    it.path.slice(1),
  );

describe("patterns", () => {
  const names = ["a.js", "a.js.map", "lib/b.js", "lib/b.js.map", "lib/node_modules/c.js", "x/lib"];
  test.each([
    [
      ["-x", "node_modules", "-x", "*.map"],
      ["a.js", "lib/b.js", "x/lib"],
    ],
    [
      ["-i", "*.js"],
      ["a.js", "lib/b.js", "lib/node_modules/c.js"],
    ],
    [["-i", "/*.js"], ["a.js"]],
    [["-i", "./*.js"], ["a.js"]],
    [["-i", "lib/*.js"], ["lib/b.js"]],
    [["-i", "lib\\b.js"], ["lib/b.js"]],
    [
      ["-x", "lib"],
      ["a.js", "a.js.map"],
    ],
    [
      ["-x", "lib/"],
      ["a.js", "a.js.map", "x/lib"],
    ],
    [
      ["-x", "**/lib/**"],
      ["a.js", "a.js.map", "x/lib"],
    ],
    [
      ["-i", "lib", "-x", "*.js"],
      ["lib/b.js.map", "x/lib"],
    ],
    [
      ["-i", "{c.js,x/lib}"],
      ["lib/node_modules/c.js", "x/lib"],
    ],
    [
      ["-i", "@(a|c).js"],
      ["a.js", "lib/node_modules/c.js"],
    ],
    [["-i", "[!ac].js"], ["lib/b.js"]],
    [["-i", "x/**", "-i", "x/lib"], ["x/lib"]],
  ])("%j", async (flags, expected) => {
    expect(await select(names, ...flags)).toEqual(expected);
  });

  test.each([
    ["(shop)/**", "(shop)/page.txt"],
    ["[id].txt", "[id].txt"],
    ["[[]id].txt", "[id].txt"],
    ["[...slug].*", "[...slug].txt"],
    ["[my-id]/*.txt", "[my-id]/page.txt"],
    ["a (1)*", "a (1).txt"],
    ["a|b*", "a|b.txt"],
    ['"q"*', '"q".txt'],
    ["c++*", "c++.txt"],
    ["[ab]+*", "a+.txt"],
    ["$x^*", "$x^.txt"],
    ["*break", "\nline\nbreak"],
    ["\\!bang", "!bang"],
    ["cafe\u0301.*", "caf\u00e9.txt"],
  ])("%j finds %j", async (pattern, name) => {
    expect(await select([name, "shop/page.txt", "a", "b.txt", "q.txt"], "-i", pattern)).toEqual([
      name,
    ]);
  });

  test("a backslash separates before a letter, and escapes before a wildcard", async () => {
    const files = ["css/app*.css", "css/app/a.css", "css/apple.css"];
    expect(await select(files, "-i", "css\\app\\*.css")).toEqual(["css/app*.css"]);
  });

  test("an include that matches nothing, or negates, is an error", async () => {
    const p = project(tree("a.js"));
    expect(await p.fails("in", "-i", "*.js", "-i", "typo.txt")).toContain('"typo.txt"');
    expect(await p.fails("in", "-i", "*.js", "-i", "!a.js")).toMatch(/"!a\.js".*--exclude "a\.js"/);
  });

  test("a link to a file does not satisfy an include for directories", async () => {
    const p = project({ "in/a.js": "", "in/lib": link("a.js") });
    expect(await p.fails("in", "-i", "*.js", "-i", "lib/")).toContain('"lib/" matches nothing');
  });

  test("an excluded or unmatched directory is not entered", async () => {
    const p = project({ ...tree("a/x"), "in/b/loop": link(".") });
    expect((await p.report("in", "-x", "b")).skipped).toEqual([
      { path: "in/b", reason: "excluded" },
    ]);
    expect((await p.report("in", "-i", "a/*")).skipped).toEqual([
      { path: "in/b", reason: "not-included" },
    ]);
  });
});

describe("hidden names", () => {
  const names = [".a.js.swp", ".ci/.key", ".ci/run.js", ".env", ".well-known/x", "__init__.py"];
  const clutter = ["Thumbs.db", "desktop.ini", ".DS_Store", "Icon\r"];

  test("dot files are skipped and counted", async () => {
    expect(await select(names)).toEqual([".well-known/x", "__init__.py"]);
    expect((await project(tree(...names)).ok("in")).stderr).toMatch(/Skipped 3 dot files.*--dot/);
  });

  test("an include takes the dot names that it spells, and no others", async () => {
    expect(await select(names, "-i", ".ci/**", "-i", "**/.env*")).toEqual([".ci/run.js", ".env"]);
    expect(await select(names, "-i", "**")).toEqual([".well-known/x", "__init__.py"]);
    expect(await select([".ci/a", ".ci/b.js", "c.js"], "-i", ".ci/a", "-i", "*.js")).toEqual([
      ".ci/a",
      "c.js",
    ]);
  });

  test("clutter stays out even with --dot, unless it is named", async () => {
    expect(await select([...names, ...clutter], "--dot")).toEqual(names);
    expect(await select(clutter, "-i", "Thumbs.db", "-i", ".DS_Store")).toEqual([
      ".DS_Store",
      "Thumbs.db",
    ]);
  });

  test("likely secrets warn", async () => {
    const { warnings } = await project(tree(".env.local", "k.pem", "id_rsa", "id_rsa.pub")).report(
      "in",
      "--dot",
    );
    expect(warnings.map((it) => /"(.*?)" looks like a secret/.exec(it)[1])).toEqual([
      "in/.env.local",
      "in/id_rsa",
      "in/k.pem",
    ]);
  });
});

describe("inputs", () => {
  const files = {
    "a/x.txt": "x",
    "a/d/y.txt": "y",
    "a/d/z.md": "z",
    "b/w.txt": "w",
    ".npmrc": "n",
  };
  test.each([
    [
      ["a/", "b"],
      ["/d/y.txt", "/d/z.md", "/w.txt", "/x.txt"],
    ],
    [
      ["a/d/y.txt", ".npmrc"],
      ["/.npmrc", "/y.txt"],
    ],
    [["a/**/*.txt"], ["/d/y.txt", "/x.txt"]],
    [["a\\**\\*.txt"], ["/d/y.txt", "/x.txt"]],
    [[".\\a\\d"], ["/y.txt", "/z.md"]],
    [["a/*.txt"], ["/x.txt"]],
    [["a/*"], ["/d/y.txt", "/d/z.md", "/x.txt"]],
    [["a/*/"], ["/d/y.txt", "/d/z.md"]],
    [["a", "-x", "**/"], ["/x.txt"]],
    [["{a,b}/*.txt"], ["/a/x.txt", "/b/w.txt"]],
    [["a/**", "-x", "*.txt"], ["/d/z.md"]],
    [["b", "b/w.txt", "./b"], ["/w.txt"]],
    [
      ["b", "--prefix", "/s/", "--mount", "m/n=a/d/z.md"],
      ["/s/m/n/z.md", "/s/w.txt"],
    ],
  ])("%j", async (args, expected) => {
    expect(filesOf(await project(files).embed(...args))).toEqual(expected);
  });

  test("a .. after a link leads where the system takes it", async () => {
    const p = project({
      "real/deep/": "",
      "real/pub/right": "",
      "pub/wrong": "",
      via: link("real/deep"),
    });
    expect(filesOf(await p.embed("via/../pub", "via/../pub/right"))).toEqual(["/right"]);
    await p.ok("pub", "-o", "via/../gen/a.ts");
    expect(p.list("real/gen")).toEqual(["a.ts"]);
  });

  test("an exclude that starts with the input, a link to a secret, and another output all warn", async () => {
    const p = project({ "pub/a.js": "", "pub/.env": "", "pub/settings": link(".env") });
    await p.ok("pub/a.js", "-o", "pub/old.gen.ts");
    expect((await p.report("./pub/", "-x", "pub/a.js", "-x", "pub")).warnings).toEqual([
      expect.stringContaining('"./pub/settings" looks like a secret'),
      expect.stringContaining('"pub/a.js" starts with an input'),
      expect.stringContaining('"./pub/old.gen.ts" is itself an output'),
    ]);
  });

  test("a path that exists is never a pattern", async () => {
    const p = project({ "[ab]/x.txt": "", "a/y.txt": "" });
    expect(filesOf(await p.embed("[ab]"))).toEqual(["/x.txt"]);
    expect(filesOf(await p.embed("[ab]/*.txt"))).toEqual(["/x.txt"]);
  });

  test("two files at one path, or a file against a directory, name both", async () => {
    const p = project({ "a/x": "1", "b/x": "2", "c/x/y": "3" });
    expect(await p.fails("a", "b")).toMatch(/"a\/x" and "b\/x"/);
    expect(await p.fails("c", "a")).toMatch(/"a\/x" and "c\/x\/y"/);
  });

  test("an expanded public/* works and warns", async () => {
    const p = project({ "public/index.html": "", "public/css/a.css": "", "other/b": "" });
    expect((await p.ok("public/css", "public/index.html")).stderr).toMatch(
      /warning: .*land at the root/,
    );
    expect((await p.ok("public", "other")).stderr).not.toContain("warning");
  });

  test("a missing or empty input is named, and the old output stays", async () => {
    const p = project({ "in/a": "a", "empty/": "", "dots/.a": "" });
    await p.ok("in");
    const before = p.snapshot();
    for (const input of ["nope", "empty", "dots", "in/*.css", "nope/*"]) {
      expect(await p.fails(input)).toContain(`"${input}"`);
      expect(await p.fails("in", input)).toContain(`"${input}"`);
    }
    expect(p.snapshot()).toEqual(before);
    expect((await p.report("empty", "--allow-empty")).files).toEqual([]);
  });
});

describe("directories", () => {
  const files = {
    "in/a/b/c/x": "",
    "in/empty/deep/": "",
    "in/kept/.gitkeep": "",
    "in/k2/.keep": "",
  };

  test("are implied by files, and otherwise kept only on request", async () => {
    const p = project(files);
    const assets = await p.embed("in");
    expect(assets.readdir("/")).toEqual(["a", "k2", "kept"]);
    expect(assets.readdir("a")).toEqual(["b"]);
    expect(assets.readdir("kept")).toEqual([]);
    expect((await p.embed("in", "-i", "x", "-i", "k2")).readdir("/")).toEqual(["a", "k2"]);
    expect((await p.report("in")).skipped).toContainEqual({ path: "in/empty", reason: "empty" });
    expect((await p.embed("in", "--empty-dirs")).readdir("empty")).toEqual(["deep"]);
  });

  test("a kept directory that holds the output does not make it stale", async () => {
    const args = ["in", "-o", "in/kept/out.ts", "--mtime", "preserve"];
    const p = project(files);
    await p.ok(...args);
    expect((await p.report(...args)).status).toBe("unchanged");
  });

  test.each([[[]], [["--split"]]])(
    "the output inside the input is never embedded %j",
    async (flags) => {
      const p = project(files);
      const args = ["in", "-o", "in/gen/out.mjs", "--empty-dirs", "--dot", ...flags];
      await p.ok(...args);
      expect((await p.report(...args)).status).toBe("unchanged");
      p.write({ "in/alias.mjs": link("gen/out.mjs") });
      expect((await p.report(...args)).status).toBe("unchanged");
    },
  );
});

describe("links and special files", () => {
  test("links are followed, and warn when they lead out", async () => {
    const p = project({ "store/a": "A", "in/a": link("../store/a"), "in/d": link("../store") });
    const assets = await p.embed("in");
    expect([assets.readFile("a", "utf8"), assets.readFile("d/a", "utf8")]).toEqual(["A", "A"]);
    expect((await p.report("in")).warnings).toEqual([
      '"in/a" is a link that leads out of the input.',
      '"in/d" is a link that leads out of the input.',
    ]);
  });

  test.each([".", "..", "bad", "nowhere"])("a link to %j is named", async (target) => {
    const p = project({ "in/a": "", "in/bad": link(target) });
    expect(await p.fails("in")).toContain('"in/bad"');
    expect((await p.report("in", "-x", "bad")).files).toHaveLength(1);
    expect((await p.report("in", "--symlinks", "skip")).skipped).toEqual([
      { path: "in/bad", reason: "link" },
    ]);
  });

  test("two directories that link to each other are a loop", async () => {
    const p = project({ "in/a/to-b": link("../b"), "in/b/to-a": link("../a") });
    expect(await p.fails("in")).toContain("in/a/to-b/to-a");
  });

  test("--symlinks error refuses a sound link", async () => {
    const p = project({ "in/a": "", "in/b": link("a") });
    expect(await p.fails("in", "--symlinks", "error")).toContain('"in/b"');
    expect((await p.report("in")).warnings).toEqual([]);
  });

  test("a FIFO and a socket are skipped with a warning", async () => {
    const p = project({ "in/a": "" });
    p.must("mkfifo", ["in/pipe"]);
    const server = net.createServer();
    await new Promise((resolve) => server.listen(p.at("in/socket"), resolve));
    onCleanUp(() => server.close());
    const { files, warnings } = await p.report("in");
    expect(files).toHaveLength(1);
    expect(warnings.join()).toMatch(/in\/pipe.*in\/socket/);
    expect(await p.fails("in/pipe")).toContain("in/pipe");
  });
});

// Other systems refuse to create these names.
describe.runIf(process.platform === "linux")("encodings of names", () => {
  test("a name that is not UTF-8 names its directory", async () => {
    const p = project({ "in/d/ok": "", "in/real\ufffd": "" });
    fs.writeFileSync(Buffer.from([...Buffer.from(p.at("in/d/x")), 0xff]), "");
    expect(await p.fails("in")).toMatch(/"in\/d" .*not valid UTF-8/);
    expect((await p.report("in", "-x", "x*")).files).toHaveLength(2);
  });

  test("NFD is found by either spelling, and both on disk is an error", async () => {
    const p = project({ "in/cafe\u0301/a": "1" });
    const assets = await p.embed("in");
    expect(assets.readdir("/")).toEqual(["caf\u00e9"]);
    expect(assets.readFile("cafe\u0301/a", "utf8")).toBe("1");
    expect(await p.write({ "in/caf\u00e9/b": "2" }).fails("in")).toContain("two Unicode spellings");
  });
});

test("a file that is only listed as a link, as OneDrive's are, is a file", () => {
  const p = project({
    "in/d/a": "",
    "in/real": link("d/a"),
    "lie.cjs": 'require("node:fs").Dirent.prototype.isSymbolicLink = () => true;',
  });
  const report = JSON.parse(
    p.must(process.execPath, ["-r", "./lie.cjs", bin, "in", "--symlinks", "skip", "--json"]),
  );
  expect(report).toMatchObject({ files: [{ path: "/d/a" }], skipped: [{ path: "in/real" }] });
});

describe("a git submodule that is not checked out", () => {
  function cloneWithoutSubmodule() {
    const library = project({ "dist/a.css": "a" });
    for (const args of [["init"], ["add", "-A"], ["commit", "-m", "a"]]) library.git(...args);
    const p = project({ "in/index.html": "", "in/hollow/": "" });
    p.git("init");
    p.git("-c", "protocol.file.allow=always", "submodule", "add", library.dir, "in/my theme");
    p.git("submodule", "deinit", "--force", "--all");
    return p;
  }
  const remedy = 'Run "git submodule update --init".';

  test("warns, until it is checked out or excluded", async () => {
    const p = cloneWithoutSubmodule();
    for (const flags of [[], ["--empty-dirs"]]) {
      expect((await p.report("in", ...flags)).warnings).toEqual([
        `"in/my theme" is a git submodule that is not checked out. ${remedy}`,
      ]);
    }
    expect((await p.report("in", "-x", "my theme")).warnings).toEqual([]);
    p.git("submodule", "update", "--init");
    expect(await p.report("in")).toMatchObject({ warnings: [], files: { length: 2 } });
  });

  test("is named by the errors that it causes", async () => {
    const p = cloneWithoutSubmodule();
    for (const args of [["in/my theme"], ["in/my theme/dist"], ["in", "-i", "*.css"]]) {
      expect(await p.fails(...args)).toContain(remedy);
    }
  });
});
