// Examples of `!` inputs. random-projects.test.js checks the rule itself.
import fs from "node:fs";
import { generate } from "embed-assets";
import embedWithVite from "embed-assets/vite";
import * as vite from "vite";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.js";
import { eventually, filesOf, link, project } from "../support/project.js";

const monorepo = () =>
  project({
    "packages/server/public/a.css": "",
    "packages/server/public/a.css.map": "",
    "packages/client/dist/b.js": "",
    "packages/client/dist/b.js.map": "",
    "web/c.js": "",
    "web/c.js.map": "",
  }).linkPackage();
const bothPackages = ["public", "../client/dist", "!../**/*.map"];
const config = "packages/server/c.json";
const pathsOf = ({ files }) => files.map((it) => it.path);
const select = async (p, input) =>
  pathsOf(await p.write({ [config]: JSON.stringify({ input }) }).report("--config", config));

test.each([
  [bothPackages, "/a.css /b.js"],
  [["..", "!*.json", "!../client"], "/server/public/a.css /server/public/a.css.map"],
  [["../**/*.map", "!public/a.css.map"], "/client/dist/b.js.map"],
  [["..", "!../server"], "/client/dist/b.js /client/dist/b.js.map"],
  [["..", "!."], "/client/dist/b.js /client/dist/b.js.map"],
  [["public", "../client/dist", "!{../client/dist,public}/*.map"], "/a.css /b.js"],
  [["../client/dist", "!*/*/*.map"], "/b.js /b.js.map"],
  [["../client/dist", "!**/*.map"], "/b.js"],
  [["../../web", "!../**/*.map"], "/c.js"],
  // Folders above the pattern's own are no part of the path that it matches.
  [["public", "!**/server/**"], "/a.css /a.css.map"],
  [["public", "!../**/packages/server/public/*.map"], "/a.css /a.css.map"],
])("%j in a package's config embeds %s", async (input, expected) => {
  expect((await select(monorepo(), input)).join(" ")).toBe(expected);
});

test("an absolute pattern removes what it names, and stays out of a dev module", async () => {
  const p = monorepo();
  expect(await select(p, ["public", `!${p.dir}/**/*.map`])).toEqual(["/a.css"]);
  expect(filesOf(await p.embed("--config", config, "--dev"))).toEqual(["/a.css"]);
  expect(p.read("out.mjs")).not.toContain("embed-assets-test-");
});

test("a folder's name matches however its accents are stored", async () => {
  const [stored, typed] = ["NFD", "NFC"].map((form) => "café".normalize(form));
  const p = project({ [`${stored}/a.js`]: "", [`${stored}/a.js.map`]: "" });
  expect(pathsOf(await p.report(stored, `!${typed}/*.map`))).toEqual(["/a.js"]);
});

test("the files of a linked input go by their path through the link", async () => {
  const p = monorepo().write({ "packages/server/linked": link("../client/dist") });
  expect(await select(p, ["linked", "!linked/*.map"])).toEqual(["/b.js"]);
  expect(await select(p, ["linked", "!../**/dist/**/*.js"])).toEqual(["/b.js", "/b.js.map"]);
});

test("with no config file, a pattern starts at the working directory", async () => {
  const p = monorepo();
  const run = await runCommand(p.at("packages/server"), ["public", "!../**/*.map", "--json"]);
  expect(pathsOf(JSON.parse(run.stdout))).toEqual(["/a.css"]);
  const input = [p.at("web"), `!${p.dir}/*/*.map`];
  expect(pathsOf(await generate({ input, out: p.at("a.mjs") }))).toEqual(["/c.js"]);
});

test("in a plugin, a pattern starts at the bundler's root", async () => {
  const p = monorepo().write({ "packages/server/main.js": "console.log(1);" });
  await vite.build({
    root: p.at("packages/server"),
    configFile: false,
    build: { lib: { entry: "main.js", formats: ["es"], fileName: "main" } },
    logLevel: "silent",
    plugins: [embedWithVite({ input: bothPackages, out: "a.gen.mjs" })],
  });
  expect(filesOf((await p.load("packages/server/a.gen.mjs")).default)).toEqual(["/a.css", "/b.js"]);
});

test("--watch leaves out a map that appears later", async () => {
  const p = monorepo().write({ [config]: JSON.stringify({ input: bothPackages }) });
  const child = p.start("--config", config, "-o", "a.mjs", "--watch");
  await eventually(() => child.output).toContain("Watching");
  p.write({ "packages/server/public/new.map": "" }).write({ "packages/server/public/new.js": "" });
  await eventually(() => fs.readFileSync(p.at("a.mjs"), "utf8")).toContain("/new.js");
  expect(filesOf((await p.load("a.mjs")).default)).toEqual(["/a.css", "/b.js", "/new.js"]);
});

test("a dev module of 0.5.0, whose patterns start outside its input, shows the same files", async () => {
  const p = monorepo();
  await p.embed("web", "!web/*.map", "--dev");
  const released = '"negated":{"base":["web"],"patterns":["web/*.map"]}';
  p.edit("out.mjs", (it) => it.replace(/"negated":\{.*?\}/, released));
  expect(p.read("out.mjs")).toContain(released);
  expect(filesOf((await p.load("out.mjs")).default)).toEqual(["/c.js"]);
});
