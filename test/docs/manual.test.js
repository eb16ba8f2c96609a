import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { snippet, snippets } from "../support/docs.js";
import { behindNode, listen, request } from "../support/http.js";
import { link, project, repo } from "../support/project.js";

async function site() {
  const p = project({
    "package.json": '{"type":"module"}',
    "node_modules/memfs": link(`${repo}/node_modules/memfs`),
  });
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  await p.linkPackage().ok("public", "-o", "assets.gen.js");
  return p;
}

test.each([...snippets("docs/library.md"), ...snippets("docs/filesystem.md")])(
  "the snippet under $heading runs",
  async ({ code }) => {
    expect(code).toMatch(/^assert\./m);
    (await site()).write({ "snippet.js": code }).must(process.execPath, ["snippet.js"]);
  },
);

test("the config file generates both targets", async () => {
  const p = (await site()).write({
    "embed-assets.config.ts": snippet("docs/cli.md", "Config file"),
    "migrations/1.sql": "",
  });
  expect((await p.report()).map((it) => it.out)).toEqual(["src/site.gen.ts", "src/sql.gen.ts"]);
});

test("a condition chooses between the dev and the embedded module", async () => {
  const { imports } = JSON.parse(snippet("docs/workflow.md", "Choosing a module with conditions"));
  const p = (await site()).write({
    "package.json": JSON.stringify({ type: "module", imports }),
    "main.js": 'import assets from "#assets"; console.log(assets.exists("new.txt"));',
  });
  await p.ok("public", "--dev", "-o", "assets.dev.js");
  p.write({ "public/new.txt": "" });
  expect(p.must(process.execPath, ["main.js"])).toBe("false\n");
  expect(p.must(process.execPath, ["--conditions=development", "main.js"])).toBe("true\n");
});

test("every flag is documented", async () => {
  const page = fs.readFileSync(`${repo}/docs/cli.md`, "utf8");
  const flags = (await project().ok("--help")).stdout.match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !page.includes(flag))).toEqual(["--version", "--help"]);
});

test("the recipe for a list of files embeds what git tracks", async () => {
  const p = (await site()).write({
    "embed-assets.config.mjs": snippet("docs/selecting.md", "A list of files"),
    "public/{a,b}.txt": "",
  });
  p.git("init");
  p.git("add", "public/app.js", "public/*.txt");
  expect((await p.report()).files.map((it) => it.path)).toEqual(["/app.js", "/{a,b}.txt"]);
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
    "package.json": '{"type":"module"}',
    "site/index.html": "app",
    "server.js": snippet("docs/serving.md", "Single-page apps"),
  });
  await p.ok("site", "--http", "-o", "site.gen.js");
  const port = await listen(behindNode((await p.load("server.js")).default.fetch));
  const visit = (path) => request(port, path, { accept: "text/html" });
  expect(await visit("/api/status")).toMatchObject({ status: 200, text: '{"ok":true}' });
  expect(await visit("/users/7")).toMatchObject({ status: 200, text: "app" });
  expect(await visit("/api/typo")).toMatchObject({ status: 404 });
});
