// A plain module's strings, after toolchains that replace names in raw text.
import { describe, expect, test } from "vitest";
import { app, askNitro } from "./support.js";

const script = `import { a } from "./a.js";
if (typeof window === "undefined" && process.env.NODE_ENV !== "test") console.log(import.meta.url);
const deps = __VITE_PRELOAD__, here = __dirname, mode = import.meta.env.MODE;
process.server && global.fetch(process.env.DEBUG, globalThis.process.env.TZ, typeof document);
`;

function embed(flags, files) {
  const p = app({ "in/script.txt": script, "in/icon.svg": "<svg>an icon</svg>", ...files });
  p.passes(`embed-assets in -o in.gen.js --plain ${flags}`);
  return p;
}

test("Nitro 2, with its defaults", async () => {
  const p = embed("--no-path-exports", {
    "routes/index.js": `import files from "../in.gen.js";
      export default defineEventHandler(() => JSON.stringify([files["/script.txt"], typeof window]));`,
  });
  p.passes("nitro build");
  expect(JSON.parse(await askNitro(p))).toEqual([script, "undefined"]);
});

test("Nitro 2 refuses path exports, as the docs say", () => {
  const p = embed("", {
    "routes/index.js": 'import it from "../in.gen.js"; export default () => it;',
  });
  expect(p.sh("nitro build")).toEqual({ status: 1, output: expect.stringContaining("es2019") });
});

describe.each(["vite", "vite-7"])("%s", (name) => {
  /** A client build of `main.js`, as `dist/main.js`. */
  function build(flags, main, plugins = "") {
    const p = embed(flags, {
      "main.js": main,
      "lazy.js": "export default 1;",
      "vite.config.js": `import replace from "@rollup/plugin-replace";
        const rollupOptions = { input: "main.js", output: { entryFileNames: "main.js" } };
        export default { plugins: [${plugins}], build: { modulePreload: false, rollupOptions } };`,
    });
    p.passes(`node node_modules/${name}/bin/vite.js build`);
    return p;
  }
  const printed = (p) => JSON.parse(p.passes("node dist/main.js"));

  test("with @rollup/plugin-replace", () => {
    const values = {
      "typeof window": '"replaced"',
      "process.env.NODE_ENV": '"x"',
      "import.meta.url": '"x"',
    };
    const p = build(
      "",
      'import files from "./in.gen.js"; console.log(JSON.stringify([files["/script.txt"], typeof window]));',
      `replace({ preventAssignment: true, values: ${JSON.stringify(values)} })`,
    );
    expect(printed(p)).toEqual([script, "replaced"]);
  });

  test("in a chunk that has a dynamic import", () => {
    const p = build(
      "",
      `import files from "./in.gen.js";
      import("./lazy.js").then((lazy) => console.log(JSON.stringify([files["/script.txt"], lazy.default])));`,
    );
    expect(printed(p)).toEqual([script, 1]);
  });

  test("through import(), with --no-path-exports", () => {
    const p = build(
      "--no-path-exports",
      'import("./in.gen.js").then((it) => console.log(JSON.stringify(it.default["/script.txt"])));',
    );
    expect(printed(p)).toBe(script);
  });

  test("one icon shakes out from beside such text", () => {
    const p = build(
      "",
      'import * as files from "./in.gen.js"; console.log(JSON.stringify(files["/icon.svg"]));',
    );
    expect(printed(p)).toBe("<svg>an icon</svg>");
    expect(p.read("dist/main.js")).not.toMatch(/NODE_ENV|PRELOAD|join/);
  });
});

test.each(["js", "ts"])(
  "TypeScript 5.0 reads the types of a .%s module with --no-path-exports",
  (extension) => {
    const p = app({
      "in/script.txt": script,
      "in/bytes.bin": Buffer.from([0, 255]),
      "use.ts": `import files, { type AssetPath } from "./in.gen.js";
      export const path: AssetPath = "/script.txt";
      export const text: string = files["/script.txt"];
      export const bytes: Uint8Array = files["/bytes.bin"];
      // @ts-expect-error
      files["/typo.txt"];`,
      "tsconfig.json": JSON.stringify({
        compilerOptions: {
          strict: true,
          noEmit: true,
          target: "es2020",
          module: "es2020",
          types: [],
        },
        files: ["use.ts"],
      }),
    });
    const check = (flags) =>
      p.sh(
        `embed-assets in -q -o in.gen.${extension} --plain ${flags} && node node_modules/typescript-5.0/bin/tsc`,
      );
    expect(check("--no-path-exports")).toEqual({ status: 0, output: "" });
    expect(check("").output).toContain("error TS");
  },
);
