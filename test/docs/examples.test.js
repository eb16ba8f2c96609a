import fs from "node:fs";
import { expect, test } from "vitest";
import { snippet } from "../support/docs.js";
import { bin, link, project, repo } from "../support/project.js";

function copyOf(example) {
  const p = project({
    "node_modules/.bin/embed-assets": link(bin),
    "node_modules/.bin/tsc": link(`${repo}/node_modules/typescript/bin/tsc`),
  });
  const filter = (path) => !/node_modules|dist/.test(path.slice(repo.length));
  fs.cpSync(`${repo}/examples/${example}`, p.dir, { recursive: true, filter });
  return p;
}

test.each(["prebuild", "scaffold"])("the committed module of %s is current", async (example) => {
  expect((await copyOf(example).report("--check")).status).toBe("current");
});

test("prebuild embeds what is there at build time", () => {
  const p = copyOf("prebuild").write({ "public/greeting.txt": "Edited." });
  p.must("npm", ["run", "build"]);
  p.remove("public");
  expect(p.must("npm", ["start", "--silent"])).toMatch(
    /^Edited\.\n[\s\S]*\/css\/colors\.css \d+ \d+/,
  );
});

test("scaffold makes a project from the module alone", () => {
  const p = copyOf("scaffold");
  for (const name of ["templates", "migrations", "node_modules"]) p.remove(name);
  p.must(process.execPath, ["cli.js", "notes"]);
  expect(p.must(process.execPath, ["notes/src/main.js"])).toBe("notes is running.\n");
  expect(p.read("notes/schema.sql")).toMatch(/^CREATE TABLE[\s\S]*ALTER TABLE/);
});

test("the page for scaffolders shows the files of the example", () => {
  const p = copyOf("scaffold");
  const shown = (heading) => snippet("docs/scaffolding.md", heading);
  expect(shown("Embed them")).toBe(p.read("embed-assets.config.json"));
  expect(shown("Write the command")).toBe(p.read("cli.js"));
  expect(JSON.parse(p.read("package.json"))).toMatchObject(JSON.parse(shown("Pack it")));
});

test("scaffold writes nothing if a file exists, or if the name would need an escape", () => {
  const p = copyOf("scaffold").write({ "mine/package.json": "mine" });
  const run = (dir) => p.exec(process.execPath, ["cli.js", dir]);
  expect(run("mine")).toMatchObject({ status: 2, stderr: expect.stringContaining("package.json") });
  expect([p.list("mine"), p.read("mine/package.json")]).toEqual([["package.json"], "mine"]);
  expect(run('a"b')).toMatchObject({ status: 2, stderr: expect.stringContaining("A name may") });
});
