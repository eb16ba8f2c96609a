import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { fileNameOf, snippet, snippets, withChecks } from "../support/docs.js";
import { behindNode, listen, request } from "../support/http.js";
import { link, project, repo } from "../support/project.js";

/** A project with the example site and migrations, and the modules that the snippets import. */
async function site() {
  const p = project({ "node_modules/memfs": link(`${repo}/node_modules/memfs`) }).linkPackage();
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  fs.cpSync(`${repo}/examples/scaffold/migrations`, p.at("migrations"), { recursive: true });
  p.write({
    "more/assets/index-B3x9kQ1z.js": "",
    "more/assets/i18n/en.json": "{}",
    "more/game.js.br": "",
  });
  await p.ok("public", "-o", "assets.gen.mjs");
  await p.ok("public", "more", "--http", "-o", "site.gen.mjs");
  await p.ok("migrations", "--plain", "-o", "sql.gen.mjs");
  await p.ok("migrations", "--plain", "--no-leading-slash", "-o", "migrations.gen.mjs");
  return p;
}

// A snippet that names its file is a server, which test/runtimes starts.
const recipes = ["deploying", "filesystem", "forms", "from-go", "http", "library", "serving"]
  .flatMap((page) => snippets(`docs/${page}.md`))
  .filter(({ language, code }) => language === "js" && !fileNameOf(code));

test.each(recipes)(
  "the snippet under $heading gives the results that it shows",
  async ({ code }) => {
    (await site())
      .write({ "snippet.mjs": withChecks(code) })
      .must(process.execPath, ["snippet.mjs"]);
  },
);

test("the recipe for opening a sidecar gives the results that it shows", async () => {
  const p = (await site()).write({
    "main.mjs": withChecks(snippet("docs/sidecar.md", "Opening it yourself")),
  });
  await p.ok(...snippet("docs/sidecar.md", "Sidecars").trim().split(" ").slice(2));
  p.must(process.execPath, ["main.mjs"]);
});

test("a snippet that shows a wrong result fails", () => {
  for (const code of ["1 + 1; // => 3", '"abc"; // => "b..."', "1; // throws ENOENT"]) {
    expect(project().exec(process.execPath, ["-e", withChecks(code)]).stderr).toContain(
      "AssertionError",
    );
  }
});

test("the recipe for writing files keeps an execute bit, and overwrites nothing", async () => {
  const code = snippet("docs/filesystem.md", "Writing all files to a folder");
  const p = project({ "in/run.sh": "", "in/z.txt": "", "main.mjs": code });
  fs.chmodSync(p.at("in/run.sh"), 0o755);
  await p.ok("in", "--mode", "preserve", "-o", "assets.gen.mjs");
  p.write({ "my-app/z.txt": "mine" });
  expect(p.exec(process.execPath, ["main.mjs"]).stderr).toContain("EEXIST");
  expect([p.stat("my-app/run.sh").mode & 0o700, p.read("my-app/z.txt")]).toEqual([0o700, "mine"]);
});

test("ls prints the listing that the manual shows", async () => {
  const { stdout } = await (await site()).ok("ls", "assets.gen.mjs");
  expect(stdout).toBe(snippet("docs/inspecting.md", "Looking inside a module", "text"));
});

test("the config file generates both targets", async () => {
  const p = (await site()).write({
    "embed-assets.config.ts": snippet("docs/cli.md", "Config file"),
  });
  expect((await p.report()).map((it) => it.out)).toEqual(["src/site.gen.ts", "src/sql.gen.ts"]);
});

test("a condition chooses between the dev and the embedded module", async () => {
  const p = (await site()).write({
    "package.json": snippet("docs/workflow.md", "Choosing a module with conditions", "json"),
    "main.mjs": 'import assets from "#assets"; console.log(assets.exists("new.txt"));',
  });
  await p.ok("public", "--dev", "-o", "dev.gen.mjs");
  p.write({ "public/new.txt": "" });
  expect(p.must(process.execPath, ["main.mjs"])).toBe("false\n");
  expect(p.must(process.execPath, ["--conditions=development", "main.mjs"])).toBe("true\n");
});

test("every flag is documented", async () => {
  const page = fs.readFileSync(`${repo}/docs/cli.md`, "utf8");
  const flags = (await project().ok("--help")).stdout.match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !page.includes(flag))).toEqual(["--version", "--help"]);
});

test("every link between pages leads somewhere", () => {
  const pages = [
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    ...fs.readdirSync(`${repo}/docs`).map((it) => `docs/${it}`),
  ];
  const anchorsOf = (file) =>
    [...fs.readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, it]) =>
      it
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of pages.filter((it) => it.endsWith(".md"))) {
    for (const [link, to, anchor] of fs
      .readFileSync(`${repo}/${page}`, "utf8")
      .matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const file = to ? path.join(repo, page, "..", to) : `${repo}/${page}`;
      expect(
        fs.existsSync(file) && (!anchor || anchorsOf(file).includes(anchor)),
        `${page}: ${link}`,
      ).toBe(true);
    }
  }
});

test("the docs' handler serves an API beside a single-page app", async () => {
  const p = project({
    "site/index.html": "app",
    "server.mjs": snippet("docs/serving.md", "Single-page apps"),
  });
  await p.ok("site", "--http", "-o", "site.gen.mjs");
  const port = await listen(behindNode((await p.load("server.mjs")).default.fetch));
  const visit = (path) => request(port, path, { accept: "text/html" });
  expect(await visit("/api/status")).toMatchObject({ status: 200, text: '{"ok":true}' });
  expect(await visit("/users/7")).toMatchObject({ status: 200, text: "app" });
  expect(await visit("/api/typo")).toMatchObject({ status: 404 });
});
