import fs from "node:fs";
import { expect, test } from "vitest";
import { bin, project, repo } from "../support/project.js";

test.each(["18.20.0", "20.15.1", "21.7.3", "22.2.0"])("Node %s gets one clear line", (version) => {
  const p = project({
    "in/a": "",
    "old.cjs": `Object.defineProperty(process.versions, "node", { value: "${version}" });`,
  }).linkPackage();
  const { engines } = JSON.parse(fs.readFileSync(`${repo}/package.json`));
  const line = `embed-assets needs Node ${engines.node}, and this is ${version}. Upgrade Node.\n`;
  expect(p.exec(process.execPath, ["-r", "./old.cjs", bin, "in"])).toMatchObject({
    status: 2,
    stderr: `error: ${line}`,
  });
  const script =
    'import("embed-assets").then((it) => it.generate({ input: "in" })).catch((it) => console.log(it.message))';
  expect(p.must(process.execPath, ["-r", "./old.cjs", "-e", script])).toBe(line);
});

test("a package that was not built says how to install it", () => {
  const p = project();
  fs.cpSync(`${repo}/bin`, p.at("bin"), { recursive: true });
  expect(p.exec(process.execPath, ["bin/embed-assets.js"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm pack"),
  });
});
