// These tests reach the npm registry, for the package's own dependencies.
import fs from "node:fs";
import { basename, dirname } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { modules, tools } from "../runtimes/tools.js";
import { fileNameOf, snippet, snippets } from "../support/docs.js";
import { project, prose, repo } from "../support/project.js";

const LONG = 600_000;
let source;
let tarball;

beforeAll(() => {
  // A clean checkout of the working tree, so that nothing ignored can hide a missing file.
  source = project();
  const listed = source.must("git", [
    "-C",
    repo,
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listed.split("\0").filter((it) => it && fs.existsSync(`${repo}/${it}`))) {
    fs.cpSync(`${repo}/${file}`, source.at(file));
  }
  for (const args of [["init"], ["add", "-A"], ["commit", "-m", "package"]]) source.git(...args);
  source.must("npm", ["ci"]);
  source.must("npm", ["pack"]);
  expect(source.git("status", "--porcelain")).toBe("");
  tarball = source.at(source.list().find((name) => name.endsWith(".tgz")));
}, LONG);

const gitUrl = () => `git+file://${source.dir}`;
const manager = (name) => `${modules}/.bin/${name}`;
const registry = () => source.must("npm", ["config", "get", "registry"]).trim();
/** Yarn reads the registry from a setting of its own. */
const yarnEnv = () => ({ ...process.env, YARN_REGISTRY: registry() });

test.each(
  Object.entries({
    "the tarball, with no warning on Node 20.16"(p) {
      const env = { ...process.env, PATH: `${dirname(tools["node 20.16"])}:${process.env.PATH}` };
      const { status, stderr } = p.exec("npm", ["install", "--save-dev", tarball], { env });
      // "warn cli" is a newer npm's complaint about its own version.
      expect([status, stderr.match(/^npm warn (?!cli ).*/gm)]).toEqual([0, null]);
    },
    "the tarball, with pnpm": (p) => p.must(manager("pnpm"), ["add", "--save-dev", tarball]),
    "the tarball, with Bun": (p) => p.must(manager("bun"), ["add", "--dev", tarball]),
    "a git URL": (p) => p.must("npm", ["install", "--save-dev", gitUrl()]),
    // Yarn builds a git dependency with a second install, which ignores --cache-folder. That one
    // gets its own cache too, so that a damaged entry in the machine's cache cannot fail the test.
    "a git URL, with Yarn": (p) =>
      p.must(manager("yarn"), ["add", "--dev", gitUrl(), "--cache-folder", p.at("cache")], {
        env: { ...yarnEnv(), YARN_CACHE_FOLDER: p.at("build-cache") },
      }),
  }),
)(
  "installs from %s, and works",
  (_, install) => {
    const p = project({
      "package.json": '{"type":"module"}',
      "public/large.txt": prose("large", 300_000),
      "public/a.map": "",
      ".gitignore": "*.map",
      "dev.json": '{"input":"public","out":"dev.js","dev":true,}',
      "embed-assets.config.ts":
        'import { defineConfig } from "embed-assets"; export default defineConfig({ exclude: "*.map" });',
      "main.js": `
      import { generate } from "embed-assets";
      import { overlay } from "embed-assets/fs";
      import { createHandler } from "embed-assets/http";
      import { checkFileSystem } from "embed-assets/testing";
      import { toNodeFs } from "embed-assets/node";
      import "embed-assets/vite";
      import "embed-assets/rollup";
      import "embed-assets/webpack";
      import "embed-assets/esbuild";
      import embedded from "./assets.js";
      import dev from "./dev.js";
      checkFileSystem(overlay(dev, embedded));
      toNodeFs(embedded).statSync("large.txt");
      const { files } = await generate({ input: embedded, dryRun: true, compressor: "libdeflate" });
      console.log(files.length, (await createHandler(embedded)(new Request("http://localhost/large.txt")).text()).length);`,
    });
    install(p);
    const npx = (...args) => p.must(p.at("node_modules/.bin/embed-assets"), args);
    npx("./public", "-o", "assets.gen.ts");
    npx("./public", "-o", "assets.js", "--http", "--node", "--compressor", "libdeflate");
    npx("public/*.{txt,css}", "-o", "plain.js", "--plain");
    npx("ls", "assets.js", "--html", "map.html");
    npx("--config", "dev.json", "--gitignore", "--eol", "lf");
    expect(npx("ls", "assets.gen.ts")).toContain("/large.txt");
    expect(p.must(process.execPath, ["main.js"])).toBe(`1 ${prose("large", 300_000).length}\n`);
  },
  LONG,
);

/** The files of Getting started that name themselves. */
function filesOfGettingStarted() {
  const named = snippets("docs/getting-started.md").filter((it) => fileNameOf(it.code));
  return Object.fromEntries(named.map(({ code }) => [fileNameOf(code), code]));
}

const yarn4 = `${repo}/test/package/node_modules/.bin/yarn`;

test.each([
  ["Yarn 4", { command: yarn4, exec: [], runsPrebuild: false, installed: ".pnp.cjs" }],
  [
    "pnpm",
    { command: manager("pnpm"), exec: ["exec"], runsPrebuild: true, installed: "node_modules" },
  ],
])(
  "the project of Getting started builds, runs and is checked with %s",
  (_, { command, exec, runsPrebuild, installed }) => {
    const [, build] = /scripts\.build="(.*)"/.exec(
      snippet("docs/getting-started.md", "Generate before each build"),
    );
    const manifest = { scripts: { build } };
    const p = project({
      ...filesOfGettingStarted(),
      "package.json": JSON.stringify({ name: "app", type: "module", ...manifest }),
      ".yarnrc.yml": JSON.stringify({
        npmRegistryServer: registry(),
        enableGlobalCache: false,
        enableTelemetry: false,
      }),
      "public/greeting.txt": "Hello.",
      // It is large enough for worker threads, which have to find their own dependencies.
      "public/large.txt": prose("large", 300_000),
    });
    const embed = (...args) => p.exec(command, [...exec, "embed-assets", ...args]);
    function buildAndRun(greeting) {
      p.write({ "public/greeting.txt": greeting }).must(command, ["run", "build"]);
      return p.must(command, [...exec, "node", "dist/main.js"]);
    }
    p.must(command, ["add", "-D", tarball, "typescript@5", "@types/node@20"]);
    expect(p.list().filter((it) => /^(\.pnp\.cjs|node_modules)$/.test(it))).toEqual([installed]);
    expect(buildAndRun("First.")).toBe("First.\n");
    expect(embed("--check", "--error-on-warnings").status).toBe(0);
    p.write({ "public/greeting.txt": "Edited." });
    expect(embed("--check").status).toBe(1);

    expect(embed("--dev").status).toBe(0);
    p.must(command, [...exec, "tsc"]);
    p.write({ "public/greeting.txt": "From disk." });
    expect(p.must(command, [...exec, "node", "dist/main.js"])).toBe("From disk.\n");
    expect(buildAndRun("Second.")).toBe("Second.\n");

    const scripts = { prebuild: "embed-assets", build: "tsc" };
    p.edit("package.json", (it) => JSON.stringify({ ...JSON.parse(it), scripts }));
    expect(buildAndRun("Third.")).toBe(runsPrebuild ? "Third.\n" : "Second.\n");
  },
  LONG,
);

/** Does what a Dockerfile says, with a clean folder for each stage. Returns the last, and its command. */
function buildImage(dockerfile, context, ignored) {
  const stages = new Map();
  let stage;
  let command;
  for (const line of dockerfile.split("\n").filter(Boolean)) {
    const [instruction, ...words] = line.split(" ");
    if (instruction === "FROM") {
      stage = project();
      stages.set(words[2], stage);
    } else if (instruction === "RUN") stage.must("sh", ["-c", words.join(" ")]);
    else if (instruction === "CMD") command = JSON.parse(words.join(" "));
    else if (instruction === "COPY") {
      const from = words[0].startsWith("--from=") ? stages.get(words.shift().slice(7)) : context;
      const to = words.pop();
      const filter = (it) => from !== context || !ignored.map(context.at).includes(it);
      for (const name of words.map((it) => it.replace("/app/", ""))) {
        fs.cpSync(from.at(name), stage.at(to.endsWith("/") ? to + name : to), {
          recursive: true,
          filter,
        });
      }
    } else expect(line).toBe("WORKDIR /app");
  }
  return { stage, command };
}

test(
  "the Docker recipe builds the project of Getting started, and ships only its dist",
  () => {
    const { devDependencies } = JSON.parse(source.read("package.json"));
    const p = project({
      ...filesOfGettingStarted(),
      "package.json": JSON.stringify({
        type: "module",
        scripts: { prebuild: "embed-assets", build: "tsc" },
        devDependencies: {
          typescript: devDependencies.typescript,
          "@types/node": devDependencies["@types/node"],
        },
      }),
      [`vendor/${basename(tarball)}`]: fs.readFileSync(tarball),
      ".gitignore": "*.log",
      "public/greeting.txt": "Hello.",
      "public/stray.log": "",
    });
    const [install, dockerfile, ignored] = snippets("docs/docker.md").map((it) => it.code);
    p.must("sh", ["-c", install]);
    const { stage, command } = buildImage(dockerfile, p, ignored.trim().split("\n").slice(1));
    expect(stage.must(command[0], command.slice(1))).toBe("Hello.\n");
    expect(stage.read("dist/assets.gen.js")).not.toContain("stray.log");
    expect(
      ["public", "node_modules/embed-assets"].filter((it) => fs.existsSync(stage.at(it))),
    ).toEqual([]);
  },
  LONG,
);

test("passes publint and attw", () => {
  expect(source.must("npx", ["--no", "--", "publint", "run", tarball, "--strict"])).toContain(
    "All good",
  );
  expect(source.must("npx", ["--no", "--", "attw", tarball, "--profile", "esm-only"])).toContain(
    "embed-assets/testing",
  );
  // What ships in programs also resolves from CommonJS, and under TypeScript's older resolution.
  const shipped = ["fs", "http", "node", "testing"];
  expect(
    source.must("npx", ["--no", "--", "attw", tarball, "--entrypoints", ...shipped]),
  ).toContain("No problems found");
});
