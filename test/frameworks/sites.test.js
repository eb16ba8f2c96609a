// `after: true` in frameworks that go on writing once Vite has written its bundle.
import { expect, test } from "vitest";
import { repo } from "../support/project.js";
import { recipe } from "./recipes.js";
import { app } from "./support.js";

const out = "server/site.gen.js";

/** Builds, checks the module with the installed command, and gives its filesystem. */
async function buildSite(p, command, input) {
  const output = p.passes(command);
  p.passes(`embed-assets ${input} -o ${out} --http --check`);
  return { output, site: (await p.load(out)).default };
}

/** Adds an ordinary target to a recipe, for the app to import as `texts.gen.js`. */
function withTexts(p, configFile, text) {
  const plugin = 'embedAssets({ input: "texts", out: "texts.gen.js" })';
  p.edit(configFile, (code) => code.replace("embedAssets({", `${plugin}, embedAssets({`));
  return p.write({ "texts/a.txt": text });
}

const svelteApp = {
  ...recipe("SvelteKit"),
  "src/app.html":
    "<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>",
  "src/routes/+layout.js": "export const prerender = true;",
};

const svelteKits = {
  3: () => app(svelteApp),
  2: () =>
    app(svelteApp, `${repo}/test/frameworks/sveltekit-2/node_modules`)
      .edit("vite.config.js", (text) => text.replace("{ adapter: adapter() }", ""))
      .write({
        "svelte.config.js": `import adapter from "@sveltejs/adapter-static";
          export default { kit: { adapter: adapter() } };`,
      }),
};

test("SvelteKit 2: an input that nothing writes fails the outer build", () => {
  const p = svelteKits[2]()
    .write({ "src/routes/+page.svelte": "Home" })
    .edit("vite.config.js", (text) => text.replace('"build"', '"typo"'));
  const result = p.sh("vite build");
  expect(result).toEqual({
    status: 1,
    output: expect.stringContaining('"typo" does not exist'),
  });
  // The run at exit would also print the error and exit with 1, but only after Vite has succeeded.
  expect(result.output).toMatch(/error during build:\s.*"typo" does not exist/);
  expect(p.list("build")).toContain("index.html");
});

test.each([2, 3])(
  "SvelteKit %i: a fresh clone and a second build each embed their own site",
  async (major) => {
    const p = svelteKits[major]();
    withTexts(p, "vite.config.js", "").write({
      "src/routes/+page.svelte": `<script>import texts from "../../texts.gen.js";</script>
      <h1>{texts.readFile("a.txt", "utf8")}</h1>`,
    });
    for (const text of ["First edition", "Second edition"]) {
      p.write({ "texts/a.txt": text });
      const { output, site } = await buildSite(p, "vite build", "build");
      expect(site.readFile("index.html", "utf8")).toContain(text);
      expect(output).not.toContain("[embed-assets]");
    }
  },
);

const astro = {
  ...recipe("Astro"),
  "src/pages/index.astro": "<h1>Home</h1>",
  "src/pages/about.astro": "<h1>About</h1>",
};

test("Astro: the pages are embedded", async () => {
  const p = withTexts(app(astro), "astro.config.js", "An asset").write({
    "src/pages/index.astro":
      '---\nimport texts from "../../texts.gen.js";\n---\n{texts.readFile("a.txt", "utf8")}',
  });
  const { output, site } = await buildSite(p, "astro build", "dist");
  expect(site.readFile("index.html", "utf8")).toContain("An asset");
  expect(site.glob("**/*.html")).toEqual(["/about/index.html", "/index.html"]);
  expect(output).not.toContain("[embed-assets]");
});

test("Astro: so is what an integration writes after Vite has ended", async () => {
  const integration = `integrations: [{ name: "sitemap", hooks: { "astro:build:done": () => fs.writeFileSync("dist/sitemap.xml", "") } }],`;
  const p = app(astro).edit(
    "astro.config.js",
    (text) => `import fs from "node:fs";\n${text.replace("vite:", `${integration} vite:`)}`,
  );
  const { output, site } = await buildSite(p, "astro build", "dist");
  expect(site.exists("sitemap.xml")).toBe(true);
  expect(output).toContain(`updated "${out}"`);
});

test("React Router: index.html is embedded", async () => {
  const p = app({
    ...recipe("React Router"),
    "package.json": '{"type":"module","dependencies":{"isbot":"*","@react-router/node":"*"}}',
    "react-router.config.js": "export default { ssr: false };",
    "app/routes.js": "export default [];",
    "app/root.jsx": `import { Scripts } from "react-router";
      import texts from "../texts.gen.js";
      export const Layout = ({ children }) => <html><body>{children}<Scripts /></body></html>;
      export const HydrateFallback = () => <p>{texts.readFile("a.txt", "utf8")}</p>;
      export default function Root() { return <h1>Home</h1>; }`,
  });
  withTexts(p, "vite.config.js", "One moment");
  const { site } = await buildSite(p, "react-router build", "build/client");
  expect(site.readFile("index.html", "utf8")).toContain("One moment");
});

test.each([
  ["before", "VitePWA(), embed"],
  ["after", "embed, VitePWA()"],
])("vite-plugin-pwa, listed %s ours: the service worker is embedded", async (_, plugins) => {
  const p = app({
    "index.html": "<html><head></head><body>Home</body></html>",
    "vite.config.js": `import { VitePWA } from "vite-plugin-pwa";
      import embedAssets from "embed-assets/vite";
      const embed = embedAssets({ input: "dist", out: "${out}", http: true, after: true });
      export default { plugins: [${plugins}] };`,
  });
  const { output, site } = await buildSite(p, "vite build", "dist");
  expect(site.readFile("sw.js", "utf8")).toContain("index.html");
  expect(output).not.toContain("[embed-assets]");
});

test("Tailwind: the recipe keeps a module's text out of the style sheet", () => {
  const p = app({
    ...recipe("Tailwind", ".", "tools"),
    ".gitignore": "node_modules\ndist",
    "index.html": '<link rel="stylesheet" href="/src/style.css"><p class="italic"></p>',
    "mails/a.html": '<p class="a line-through b"></p>',
    "vite.config.js": `import tailwind from "@tailwindcss/vite";
      import embedAssets from "embed-assets/vite";
      export default { plugins: [tailwind(), embedAssets({ input: "mails", out: "server/mails.gen.js", plain: true })] };`,
  });
  p.edit(".gitignore", (text) => `${text}\nmails`).git("init");
  const styles = () => p.passes("vite build >/dev/null && cat dist/assets/*.css");
  expect(styles()).toSatisfy((css) => css.includes(".italic") && !css.includes(".line-through"));
  p.edit("src/style.css", (text) => text.replace(/@source.*/, ""));
  expect(styles()).toContain(".line-through");
});
