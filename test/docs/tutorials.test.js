// Follows the README and the first guide from top to bottom, in a project fresh from `npm init`.
import fs from "node:fs";
import { expect, test } from "vitest";
import { fileNameOf, snippet, snippets, withChecks } from "../support/docs.js";
import { link, project, repo } from "../support/project.js";

/** A folder where the packages are already installed, and in which `sh` runs a snippet. */
function withPackages() {
  const p = project({
    "node_modules/.bin/embed-assets": link(`${repo}/bin/embed-assets.js`),
    "node_modules/@types/node": link(`${repo}/node_modules/@types/node`),
    "node_modules/.bin/tsc": link(`${repo}/node_modules/typescript/bin/tsc`),
  }).linkPackage();
  p.sh = (script) => p.must("sh", ["-ec", script.replace(/^npm install .*/m, "")]);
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

test("Getting started leads to a program that runs, and a check that notices an edit", () => {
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
