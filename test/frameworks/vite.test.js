// Vite's own command and API, in both majors.
import { describe, expect, test } from "vitest";
import { eventually } from "../support/project.js";
import { app } from "./support.js";

const page = {
  "index.html": '<script type="module" src="/main.js"></script>',
  "main.js": "console.log(1);",
};
const config = (body) =>
  `import fs from "node:fs"; import embed from "embed-assets/vite"; export default { ${body} };`;
const environments = `builder: {}, environments: {
  client: { build: { outDir: "dist/client" } },
  ssr: { build: { outDir: "dist/ssr", rollupOptions: { input: "server.js" } } },
}`;

describe.each(["vite", "vite-7"])("%s", (name) => {
  const bin = `node_modules/${name}/bin/vite.js`;
  const vite = `node ${bin}`;

  test("two environments give one run, after the second", () => {
    const p = app({
      ...page,
      "server.js": "console.log(2);",
      "vite.config.js": config(`${environments}, plugins: [
        embed({ input: "dist/ssr", out: "ssr.gen.js", after: true, transform: (it) => console.log("embedding", it.path) }),
      ]`),
    });
    for (const _ of ["fresh", "again"]) {
      expect(p.passes(`${vite} build`).match(/embedding .*/g)).toEqual(["embedding /server.js"]);
      p.passes("embed-assets dist/ssr -o ssr.gen.js --check");
    }
  });

  test("the second environment can import the embedded first", () => {
    const p = app({
      ...page,
      "server.js": 'import site from "./site.gen.js"; console.log(site.exists("index.html"));',
      "vite.config.js": config(
        `${environments}, plugins: [embed({ input: "dist/client", out: "site.gen.js", after: true })]`,
      ),
    });
    p.passes(`${vite} build`);
    expect(p.passes("node dist/ssr/server.js")).toBe("true\n");
  });

  test("a later buildApp hook is waited for, also where only a hook could be", async () => {
    const p = app({
      ...page,
      "vite.config.js": config(`plugins: [
        embed({ input: "site", out: "site.gen.js", after: true, rename: () => {} }),
        { name: "adapter", enforce: "post", buildApp: { order: "post", async handler(builder) {
          await builder.build(builder.environments.client);
          fs.cpSync("dist", "site", { recursive: true });
        } } },
      ]`),
    });
    p.passes(`${vite} build`);
    p.passes("embed-assets site -o site.gen.js --check");
  });

  test.each([
    ["build()", "await vite.build();"],
    ["buildApp()", "await (await vite.createBuilder()).buildApp();"],
    [
      "builder.build()",
      "const it = await vite.createBuilder(); await it.build(it.environments.client);",
    ],
  ])("the module is finished when %s resolves", (_, call) => {
    const p = app({
      ...page,
      "vite.config.js": config(`builder: {}, plugins: [
        embed({ input: "dist", out: "site.gen.js", after: true }),
        { name: "late", enforce: "post", closeBundle: { order: "post", handler: () => fs.writeFileSync("dist/late.txt", "") } },
      ]`),
      "build.js": `import * as vite from "${name}"; ${call}
        console.log("late:", (await import("./site.gen.js")).default.exists("late.txt"));`,
    });
    expect(p.passes("node build.js")).toContain("late: true");
  });

  test("a chunk whose name starts with a dot gives a warning, and can fail the build", () => {
    const build = (options) =>
      app({
        ...page,
        "main.js": 'import { a } from "./vendor.js"; console.log(a());',
        "vendor.js": "export const a = () => Math.random();",
        "vite.config.js": config(`base: "/app/",
          build: { rollupOptions: { output: { manualChunks: (id) => (id.includes("vendor") ? ".pnpm" : undefined) } } },
          plugins: [embed({ input: "dist", out: "site.gen.js", after: true, ${options} })]`),
      }).sh(`${vite} build`);
    const output = expect.stringMatching(/loads "dist\/assets\/\.pnpm-.*`dot: true`/);
    expect(build("")).toEqual({ status: 0, output });
    expect(build("errorOnWarnings: true")).toEqual({ status: 1, output });
  });

  test("a failed build leaves the module alone", () => {
    const p = app({
      ...page,
      "vite.config.js": config(`plugins: [
        embed({ input: "dist", out: "site.gen.js", after: true }),
        { name: "faulty", writeBundle() { throw new Error("out of order"); } },
      ]`),
    });
    expect(p.sh(`${vite} build`)).toEqual({
      status: 1,
      output: expect.stringContaining("out of order"),
    });
    expect(p.list()).toContain("dist");
    expect(p.list()).not.toContain("site.gen.js");
  });

  test("a timestamp that each environment writes into an input gives one warning", () => {
    const p = app({
      ...page,
      "server.js": "console.log(2);",
      "public/a.txt": "",
      "vite.config.js": config(`${environments}, plugins: [
        embed({ input: "public", out: "public.gen.js" }),
        { name: "version", buildStart: () => fs.writeFileSync("public/version.json", String(performance.now())) },
      ]`),
    });
    for (const _ of ["fresh", "again"]) {
      expect(p.passes(`${vite} build`).match(/the inputs of .* changed/g)).toEqual([
        'the inputs of "public.gen.js" changed',
      ]);
    }
  });

  test("other plugins' hooks run as they do without ours", () => {
    const hooks = [
      "config",
      "configResolved",
      "buildApp",
      "buildStart",
      "writeBundle",
      "closeBundle",
    ];
    const trace = (plugin) =>
      app({
        ...page,
        "server.js": "console.log(2);",
        "vite.config.js": config(`${environments}, plugins: [${plugin}
          ...["pre", null, "post"].map((order) => Object.fromEntries([["name", "trace"], ["enforce", "post"],
            ...${JSON.stringify(hooks)}.map((hook) => [hook, { order, handler() { console.log("hook", hook, order, this?.environment?.name); } }]),
          ])),
        ]`),
      })
        .passes(`${vite} build`)
        .match(/hook .*/g);
    const without = trace("");
    expect(without).toContain("hook closeBundle post ssr");
    expect(trace('embed({ input: "dist", out: "site.gen.js", after: true }),')).toEqual(without);
  });

  test("a package builds from its monorepo's root, with its own paths and config file", () => {
    const p = app({
      "packages/web/index.html": page["index.html"],
      "packages/web/main.js": 'import it from "./in.gen.js"; console.log(it);',
      "packages/web/in/a.txt": "a",
      "packages/web/embed-assets.config.json": '{ "input": "in", "out": "in.gen.js" }',
      "packages/web/vite.config.js": config(
        'plugins: [embed(), embed({ input: "dist", out: "site.gen.js", after: true })]',
      ),
    });
    expect(p.passes(`${vite} build packages/web`)).not.toContain("embed-assets");
    p.passes(
      "embed-assets --check && embed-assets --no-config dist -o site.gen.js --check",
      "packages/web",
    );
  });

  test("build --watch recovers from a bad config file, and keeps embedding the bundle", async () => {
    const p = app({
      ...page,
      "main.js": 'import it from "./in.gen.js"; console.log(it);',
      "embed-assets.config.json": "{",
      "vite.config.js": config(
        `plugins: [embed(), embed({ input: "dist", out: "site.gen.js", plain: true, after: true })]`,
      ),
    });
    const child = p.spawn("node", bin, "build", "--watch");
    await eventually(() => child.output).toContain("is not valid JSON");
    p.write({ "embed-assets.config.json": '{ "input": "in", "out": "in.gen.js", "plain": true }' });
    for (const [i, text] of ["fixed", "edited"].entries()) {
      p.write({ "in/a.txt": text });
      await eventually(() => p.read("site.gen.js")).toContain(text);
      await eventually(() => child.output.match(/built in/g)?.length).toBeGreaterThan(i);
    }
    child.kill("SIGKILL");
  });
});
