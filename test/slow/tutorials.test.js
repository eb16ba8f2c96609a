// Follows the README and the guides from top to bottom, in a project fresh from `npm init`.
import fs from "node:fs";
import { expect, test } from "vitest";
import { fileNameOf, snippet, snippets, withChecks } from "../support/docs.js";
import { link, project, repo } from "../support/project.js";
import { wasmRecipe } from "../support/wasm.js";

const env = { ...process.env };
for (const role of ["AUTHOR", "COMMITTER"])
  Object.assign(env, { [`GIT_${role}_NAME`]: "test", [`GIT_${role}_EMAIL`]: "test@example.com" });

/** A folder where the packages are already installed, and in which `sh` runs a snippet. */
function withPackages() {
  const p = project({
    "node_modules/.bin/embed-assets": link(`${repo}/bin/embed-assets.js`),
    "node_modules/@types/node": link(`${repo}/node_modules/@types/node`),
    "node_modules/.bin/tsc": link(`${repo}/node_modules/typescript/bin/tsc`),
  }).linkPackage();
  p.sh = (script) => p.must("sh", ["-ec", script.replace(/^npm install .*/m, "")], { env });
  return p;
}

test("the README's example compiles under tsc --init, and its commands work", () => {
  const p = withPackages();
  const readme = (heading, language) => snippet("README.md", heading, language);
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  p.sh("npm init -y; npm pkg set type=module; npx tsc --init");
  p.write({ "main.ts": readme("embed-assets", "ts") }).sh(
    `${readme("embed-assets", "sh")} npx tsc`,
  );
  p.edit("main.js", withChecks).must(process.execPath, ["main.js"]);

  p.sh(readme("Choosing files"));
  const scripts = JSON.parse(readme("Keeping the module up to date", "json"));
  p.edit("package.json", (text) => JSON.stringify({ ...JSON.parse(text), ...scripts }));
  p.write({ "public/new.txt": "" });
  const check = readme("Keeping the module up to date", "sh");
  expect(p.exec("sh", ["-c", check]).status).toBe(1);
  p.sh(`npm run build; ${check}`);
});

test("Getting started leads to a program that runs, and a check that notices an edit", async () => {
  const p = withPackages();
  const steps = snippets("docs/getting-started.md");
  let printed = "";
  for (const { language, code } of steps) {
    if (language === "sh") printed += p.sh(code);
    else if (fileNameOf(code)) p.write({ [fileNameOf(code)]: code });
  }
  const [greeting, staleReport] = steps.filter((it) => it.language === "text");
  expect(printed).toContain(greeting.code);
  expect(p.git("ls-files")).toContain("src/assets.gen.ts");
  p.edit("main.cjs", withChecks).must(process.execPath, ["main.cjs"]);

  const windows = withPackages();
  for (const args of [["init"], ["config", "core.autocrlf", "true"], ["pull", p.dir]])
    windows.git(...args);
  windows.write({ "public/node_modules/stray.txt": "" });
  expect(windows.read("public/greeting.txt")).toContain("\r\n");
  await windows.ok("--check", "--error-on-warnings");
  expect((await windows.report()).status).toBe("unchanged");

  const outside = (language) =>
    snippet("docs/tools.md", "JavaScript modules in a TypeScript project", language);
  p.write({ "src/main.ts": outside("ts") });
  expect(p.sh(`${outside("sh")} npx tsc; node dist/main.js`)).toContain(greeting.code);

  const [check] = /npx .*--check.*/.exec(p.read(".github/workflows/ci.yml"));
  expect(p.write({ "public/greeting.txt": "Edited." }).exec("sh", ["-c", check])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(staleReport.code),
  });
});

test("the library recipe replaces its script, and packs what a user can import", () => {
  const page = "docs/publishing.md";
  const [command, index, config, manifest, , flat] = snippets(page).map((it) => it.code);
  const p = withPackages().write({
    "sql/001.sql": "CREATE TABLE users;\r\n",
    "sql/users/find.sql": "SELECT 1;\n",
    "sql/README.md": "",
    "tsconfig.json": snippet("docs/getting-started.md", "Create a project", "jsonc"),
    "package.json": JSON.stringify({ name: "queries", version: "1.0.0", ...JSON.parse(manifest) }),
    "src/sql.gen.ts": "export default {};",
    [fileNameOf(index)]: index,
  });
  const fromScript = { "001.sql": "CREATE TABLE users;\n", "users/find.sql": "SELECT 1;\n" };
  const print = `node -e 'import("./dist/sql.gen.js").then((it) => console.log(JSON.stringify(it.default)))'`;
  expect(JSON.parse(p.sh(`rm src/sql.gen.ts; ${command} npx tsc; ${print}`))).toEqual(fromScript);

  p.write({ [fileNameOf(config)]: config });
  const user = project({ "node_modules/queries/": "" });
  p.sh(
    `npm pack --silent; tar xzf queries-1.0.0.tgz --strip-components 1 -C ${user.at("node_modules/queries")}`,
  );
  const use = 'import("queries").then((it) => console.log(it.query, it.read("001.sql")))';
  expect(user.must(process.execPath, ["-e", use])).toBe("SELECT 1;\n CREATE TABLE users;\n\n");
  expect(user.list("node_modules/queries/dist")).toContain("index.d.ts");

  p.write({ [fileNameOf(config)]: config.replace(/^};/m, `${flat}};`) }).sh("npx embed-assets");
  expect(p.sh("npx embed-assets ls src/sql.gen.ts")).toMatch(/ \/001.sql\n.* \/find.sql\n$/);
});

test("the WebAssembly recipe runs on Node", async () => {
  expect(await (await wasmRecipe(project()).load("src/index.mjs")).add(2, 3)).toBe(5);
});

test("the WebAssembly recipe runs from the output of tsc, with the changes that it names", () => {
  const p = withPackages().write({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": snippet("docs/getting-started.md", "Create a project", "jsonc"),
  });
  const [, out, from] = /`-o (\S+)` and import `(\S+)`/.exec(
    fs.readFileSync(`${repo}/docs/wasm.md`, "utf8"),
  );
  wasmRecipe(p, (code) => code.replace("src/wasm.gen.mjs", out).replace("./wasm.gen.mjs", from));
  p.sh("mv src/index.mjs src/index.ts; npx tsc --noCheck");
  const use = 'import("./dist/index.js").then((it) => it.add(2, 3)).then(console.log)';
  expect(p.must(process.execPath, ["-e", use])).toContain("5");
});

test("after an upgrade the check fails as the manual says, until its commands are run", async () => {
  const p = withPackages().write({
    ".gitignore": "node_modules",
    "embed-assets.config.json": '{ "input": "in", "out": "solid.mjs", "solid": true }',
    "solid.mjs": fs.readFileSync(`${repo}/test/fixtures/format-4/solid.mjs`),
  });
  await p.ok("extract", "solid.mjs", "in");
  expect(await p.run("--check")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("was generated by an older release"),
  });
  p.git("init");
  p.sh(snippet("docs/upgrading.md", "When a bot opens the pull request").replace("npm ci\n", ""));
  await p.ok("--check");
  expect(p.git("status", "--porcelain")).toBe("");
});

test("the attributes for line endings give one module in old, new and Windows clones", async () => {
  const steps = snippets("docs/workflow.md").filter((it) => it.heading === "Line endings");
  const [attributes, ...commands] = steps.map((it) => it.code);
  const p = project({
    "embed-assets.config.json": '{ "input": "public", "out": "a.gen.mjs" }',
    "public/run.bat": "@echo off\n",
    "public/crlf.txt": "committed with CRLF\r\n",
    "public/ascii.pdf": "%PDF-1.4\n",
    "public/latin1.txt": Buffer.from("caf\xe9\n", "latin1"),
  });
  const commit = () => [p.git("add", "."), p.git("commit", "-m", "step")];
  p.git("init");
  commit();
  p.write({ ".gitattributes": attributes }).must("sh", ["-ec", commands.join("")], { env });
  await p.ok();
  commit();
  expect((await p.load("a.gen.mjs")).assets.readFile("run.bat", "utf8")).toBe("@echo off\r\n");
  for (const autocrlf of ["true", "false"]) {
    const clone = project();
    clone.git("clone", "--config", `core.autocrlf=${autocrlf}`, p.dir, ".");
    expect((await clone.report("--check")).status).toBe("current");
  }
});

test("two packages embed one folder, with a config in each or with one for both", async () => {
  const heading = "Two packages that embed one folder";
  const configs = snippets("docs/frameworks.md").filter((it) => it.heading === heading);
  const p = project(Object.fromEntries(configs.map(({ code }) => [fileNameOf(code), code])));
  p.write({ "templates/a.txt": "a" });
  p.must("sh", ["-c", `cd packages/cli && node ${repo}/bin/embed-assets.js`]);
  expect((await p.report()).map((it) => it.status)).toEqual(["unchanged", "written"]);
});
