// `toDirectory` where the runtime allows it only its cache folder.
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { quietEnv, tools } from "./tools.js";

test.each([
  [
    "node",
    (p, cache) => [
      "--permission",
      `--allow-fs-read=${p.at("app")}`,
      `--allow-fs-read=${cache}`,
      `--allow-fs-write=${cache}`,
    ],
  ],
  ["deno", (_, cache) => ["run", "--allow-sys", `--allow-read=${cache}`, `--allow-write=${cache}`]],
])("%s is told which permission to add, and that is enough", async (runtime, flagsFor) => {
  const p = project({
    "in/a.txt": "a",
    "app/main.mjs": `import { assets, toDirectory } from "./assets.mjs";
      console.log(toDirectory(assets, { cacheDir: "var/cache" }));`,
    "var/cache/": "",
  });
  await p.ok("in", "--node", "-o", "app/assets.mjs");
  const flags = flagsFor(p, p.at("var/cache"));
  const { stderr } = p.exec(tools[runtime], [...flags, "app/main.mjs"], { env: quietEnv });
  const [, missing] =
    /toDirectory needs (--\S+=[^\s,]+).*, because .* no other user/.exec(stderr) ?? [];
  expect(missing, stderr).toBeDefined();
  const copy = p.must(tools[runtime], [...flags.toSpliced(1, 0, missing), "app/main.mjs"], {
    env: quietEnv,
  });
  expect(p.read(`${copy.trim().slice(p.dir.length)}/a.txt`)).toBe("a");
});
