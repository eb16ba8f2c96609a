// Follows docs/scaffolding.md from a clone of its example to a project that the packed command wrote.
import fs from "node:fs";
import { expect, test } from "vitest";
import { snippet, snippets } from "../support/docs.js";
import { bin, expectBytes, link, project, repo } from "../support/project.js";

const page = "docs/scaffolding.md";
const example = `${repo}/examples/scaffold`;

/** A clone that git has checked out as it does on Windows, in the folder `create-example`. */
function cloneOfExample() {
  const origin = project();
  const filter = (path) => !path.slice(example.length).includes("node_modules");
  fs.cpSync(example, origin.dir, { recursive: true, filter });
  origin.write({
    ".gitattributes": snippets(page).find((it) => it.code.startsWith("# .gitattributes")).code,
  });
  for (const args of [["init"], ["add", "."], ["commit", "-m", "example"]]) origin.git(...args);
  const p = project();
  p.git("clone", "--config", "core.autocrlf=true", origin.dir, "create-example");
  return p.write({ "create-example/node_modules/.bin/embed-assets": link(bin) });
}

test("the packed command has no dependency, and writes a project whose script runs", () => {
  const p = cloneOfExample();
  const printed = p.must("sh", ["-ec", `cd create-example\n${snippet(page, "Pack it", "sh")}`]);
  expect(printed).toContain(`Created my-app with 12 files.\n${snippet(page, "Pack it", "text")}`);
  expect(p.list("trial/node_modules").filter((it) => it[0] !== ".")).toEqual(["create-example"]);
  expect(p.list("trial/node_modules/create-example")).toEqual([
    "cli.js",
    "files.gen.js",
    "package.json",
  ]);

  const written = (name) => fs.readFileSync(p.at(`trial/my-app/${name}`));
  const common = (name) => fs.readFileSync(`${example}/templates/common/${name}`);
  for (const name of [".gitignore", ".env.example", ".github/workflows/ci.yml", "icon.png"])
    expectBytes(written(name), common(name));
  expect(common("icon.png").includes("{{name}}"), "the image holds the placeholder").toBe(true);
  expect(`${written("scripts/start.bat")}`).toMatch(/^@echo off\r\n.*\r\n$/);
  expect(JSON.parse(written("package.json")).name).toBe("my-app");
  expect(`${written("README.md")}`).toContain("schema.sql");
  const ownersMode = (name) => p.stat(`trial/my-app/${name}`).mode & 0o700;
  expect(["README.md", "scripts/start.sh"].map(ownersMode)).toEqual([0o600, 0o700]);

  p.must("trial/node_modules/.bin/create-example", ["my-lib", "library"]);
  expect(p.read("my-lib/src/main.js")).toBe('export const name = "my-lib";\n');
  expect(p.read("my-lib/README.md")).not.toContain("schema.sql");
});

test("a script that has lost its execute bit stops the packing", () => {
  const p = cloneOfExample();
  fs.chmodSync(p.at("create-example/templates/common/scripts/start.sh"), 0o644);
  expect(p.exec("sh", ["-c", "cd create-example && npm pack"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("start.sh"),
  });
});
