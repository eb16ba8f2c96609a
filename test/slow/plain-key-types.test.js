import { expect, test } from "vitest";
import { project, repo } from "../support/project.js";

const names = [
  "default",
  "assets",
  "AssetPath",
  "__esModule",
  "__proto__",
  "7",
  "toString",
  "sub/002.sql",
];

test.each(["a.ts", "a.mjs"])(
  "without the leading slash, the types of %s have any file's name as a key",
  async (out) => {
    const from = `"./${out.replace(".ts", ".js")}"`;
    const p = project({
      ...Object.fromEntries(names.map((it) => [`in/${it}`, ""])),
      "package.json": '{ "type": "module" }',
      "main.ts": `import sql, { "sub/002.sql" as second, type AssetPath } from ${from};
      const keys: AssetPath[] = ${JSON.stringify(names)};
      export const texts: string[] = [second, sql.default, sql.__proto__, ...keys.map((it) => sql[it])];
      // @ts-expect-error
      sql["/001.sql"];`,
    });
    await p.ok("in", "-o", out, "--plain", "--no-leading-slash");
    const tsc = [`${repo}/node_modules/typescript/bin/tsc`, "--strict", "--module", "nodenext"];
    expect(p.must(process.execPath, [...tsc, "--noEmit", "main.ts"])).toBe("");
  },
);
