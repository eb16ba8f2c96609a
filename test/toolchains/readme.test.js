import fs from "node:fs";
import { expect, test } from "vitest";
import { snippet, withChecks } from "../support/docs.js";
import { repo } from "../support/project.js";
import { app } from "./support.js";

test.each(["module", "commonjs"])("the README's first example runs in a %s package", (type) => {
  const [generate, main] = ["sh", "ts"].map((it) => snippet("README.md", "embed-assets", it));
  const [, run] = /Run this example with `(.*?)`/.exec(
    fs.readFileSync(`${repo}/README.md`, "utf8"),
  );
  const p = app({
    "package.json": JSON.stringify({ type }),
    "main.ts": `${withChecks(main)}\nconsole.log("checked");`,
  });
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  expect(p.passes(`${generate.trim()} && ${run}`.replaceAll("npx ", ""))).toContain("checked");
});
