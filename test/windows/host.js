// Projects whose commands run on the system under test, with the product that setup.js installed.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, inject } from "vitest";
import { mustBeAwaited } from "../support/command.js";
import { onCleanUp, project } from "../support/project.js";

const host = inject("host");
const logs = project();
let started = 0;

export const isWine = process.platform === "linux";
export const isWindows = process.platform !== "darwin";
/** A folder on another drive than the projects', if there is one. */
export const { otherDrive } = host;

/** An absolute path as the system under test writes it. */
export function onHost(file) {
  const [drive, dir] = Object.entries(host.drives).find(([, it]) => file.startsWith(it)) ?? [];
  return drive ? path.win32.join(`${drive}\\`, path.relative(dir, file)) : file;
}

const bin = onHost(path.join(host.home, "node_modules/embed-assets/bin/embed-assets.js"));

/** The lines that Wine itself adds to a program's standard error, such as `0024:err:seh:...`. */
const wineErrors = /^(?:[\da-f]{4}:)?err:\w+:.*\n/gm;

/** Node under Wine cannot write to a Unix pipe, so its output goes to files. */
function startNode(cwd, args) {
  const names = ["out", "err"].map((it) => `${started}.${it}`);
  started++;
  const files = names.map((it) => fs.openSync(logs.at(it), "w"));
  const [command, ...prefix] = host.node;
  const child = spawn(command, [...prefix, ...args], {
    cwd,
    env: host.env,
    stdio: ["ignore", ...files],
  });
  for (const file of files) fs.closeSync(file);
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      const [stdout, stderr] = names.map(logs.read);
      resolve({ status, stdout, stderr: stderr.replace(wineErrors, "") });
    });
  });
  const stop = () => child.kill("SIGKILL") && ended;
  onCleanUp(stop);
  return { ended, stop, output: () => names.map(logs.read).join("") };
}

/**
 * A `project` in which `embed-assets` resolves. Its own commands run on the machine of the tests,
 * and those of its `host` on the system under test.
 */
export function hostProject(tree, parent = host.home) {
  const p = project(tree, parent);
  const start = (...args) => startNode(p.dir, [bin, ...args]);
  async function expectStatus(status, { ended, output }) {
    const result = await ended;
    expect(result.status, output()).toBe(status);
    return result;
  }
  function startScript(code) {
    const name = `script-${started}.mjs`;
    const prelude = 'import fs from "node:fs"; import path from "node:path";';
    return startNode(p.write({ [name]: `${prelude}\n${code}` }).dir, [name]);
  }
  p.host = {
    bin,
    at: (name) => onHost(p.at(name)),
    start,
    startScript,
    run: mustBeAwaited((...args) => start(...args).ended),
    ok: mustBeAwaited((...args) => expectStatus(0, start(...args))),
    report: mustBeAwaited(async (...args) => {
      return JSON.parse((await expectStatus(0, start(...args, "--json"))).stdout);
    }),
    fails: mustBeAwaited(async (...args) => {
      const { stderr } = await expectStatus(2, start(...args));
      expect(stderr).toMatch(/^error: /);
      expect(stderr).not.toMatch(/\n\s+at /);
      return stderr;
    }),
    /** Runs the body of an async function, which can use `fs` and `path`, and returns its result. */
    evaluate: mustBeAwaited(async (body) => {
      const code = `console.log(JSON.stringify((await (async () => { ${body} })()) ?? null));`;
      return JSON.parse((await expectStatus(0, startScript(code))).stdout);
    }),
  };
  return p;
}

export const pathsOf = (report) => report.files.map((it) => it.path);
