import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect } from "vitest";
import { mustBeAwaited, runCommand } from "./command.js";

export const repo = fileURLToPath(new URL("../..", import.meta.url));
export const bin = path.join(repo, "bin/embed-assets.js");

const gitSettings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
const cleanups = [];
let loads = 0;

/** `prepare` gives the file that `load` imports for a module. test/toolchains compiles it there. */
export const loading = { prepare: (file) => file };

export function onCleanUp(action) {
  cleanups.push(action);
}

export async function cleanUp() {
  for (const action of cleanups.splice(0).reverse()) await action();
}

/** Text that gzip shrinks. */
export const prose = (word = "asset", lines = 200) =>
  Array.from({ length: lines }, (_, i) => `${word} number ${i}\n`).join("");

/** Seeded bytes that gzip cannot shrink. */
export const noise = (size, seed = "") =>
  createHash("shake256", { outputLength: size }).update(`${seed}`).digest();

export const link = (target) => ({ link: target });

export const filesOf = (assets) =>
  [...assets.walk()].filter((it) => it.isFile()).map((it) => it.path);

/** Compares large arrays quickly, and whether or not they are Buffers. */
export function expectBytes(actual, expected) {
  expect(actual.length).toBe(Buffer.from(expected).length);
  expect(Buffer.from(expected).equals(actual), "the bytes are the same").toBe(true);
}

/** Starts a process that is ended with the test file. `output` collects what it prints. */
export function startProcess(command, args, options) {
  const child = spawn(command, args, options);
  child.output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      child.output += chunk;
    });
  }
  child.ended = new Promise((resolve, reject) => {
    child.on("close", (status, signal) => resolve({ status, signal })).on("error", reject);
  });
  onCleanUp(() => {
    // A program that the process started can outlive it and keep its pipes open, as esbuild's does.
    child.stdout.destroy();
    child.stderr.destroy();
    return child.kill("SIGKILL") && child.ended;
  });
  return child;
}

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });

/** A temporary directory that holds `tree`. A key that ends in `/` is an empty directory. */
export function project(tree = {}, parent = os.tmpdir()) {
  const dir = fs.realpathSync.native(fs.mkdtempSync(path.join(parent, "embed-assets-test-")));
  onCleanUp(() => fs.rmSync(dir, { recursive: true, force: true, maxRetries: 10 }));
  const at = (name) => path.join(dir, name);
  const self = {
    dir,
    at,
    write(files) {
      for (const [name, content] of Object.entries(files)) {
        fs.mkdirSync(name.endsWith("/") ? at(name) : path.dirname(at(name)), { recursive: true });
        if (typeof content.link === "string") fs.symlinkSync(content.link, at(name));
        else if (!name.endsWith("/")) fs.writeFileSync(at(name), content);
      }
      return self;
    },
    read: (name) => fs.readFileSync(at(name), "utf8"),
    stat: (name) => fs.statSync(at(name)),
    edit: (name, change) => self.write({ [name]: change(self.read(name)) }),
    remove: (name) => fs.rmSync(at(name), { recursive: true }),
    list: (name = ".") => fs.readdirSync(at(name)).sort(),
    /** Every file below `name`, with its bytes as one character each. */
    snapshot: (name = ".") =>
      Object.fromEntries(
        fs
          .readdirSync(at(name), { recursive: true })
          .map((file) => file.replaceAll(path.sep, "/"))
          .filter((file) => fs.lstatSync(at(`${name}/${file}`)).isFile())
          .map((file) => [file, fs.readFileSync(at(`${name}/${file}`), "latin1")]),
      ),
    exec: (command, args, options) =>
      spawnSync(command, args, { cwd: dir, encoding: "utf8", maxBuffer: 2 ** 28, ...options }),
    /** Runs a command that has to succeed, and returns its standard output. */
    must(command, args, options) {
      const { status, stdout, stderr, error } = self.exec(command, args, options);
      expect(status, `${error ?? ""}${stdout}${stderr}`).toBe(0);
      return stdout;
    },
    git: (...args) => self.must("git", [...gitSettings.flatMap((it) => ["-c", it]), ...args]),
    /** Runs the command in this process. Where the process matters, use `start`, or `exec` with `bin`. */
    run: mustBeAwaited((...args) => runCommand(dir, args)),
    start: (...args) => startProcess(process.execPath, [bin, ...args], { cwd: dir }),
    ok: mustBeAwaited(async (...args) => {
      const result = await runCommand(dir, args);
      expect(result.status, result.stderr).toBe(0);
      return result;
    }),
    report: mustBeAwaited(async (...args) => JSON.parse((await self.ok(...args, "--json")).stdout)),
    /** Expects exit 2 with no stack trace, and returns the message. */
    fails: mustBeAwaited(async (...args) => {
      const { status, stderr } = await runCommand(dir, args);
      expect(status, stderr).toBe(2);
      expect(stderr).toMatch(/^error: /);
      expect(stderr).not.toMatch(/\n\s+at /);
      return stderr;
    }),
    load: (name) => import(`${pathToFileURL(loading.prepare(at(name)))}?${loads++}`),
    /** Generates `out.mjs` and returns its filesystem. */
    embed: mustBeAwaited(async (...args) => {
      await self.ok(...args, "-o", "out.mjs");
      return (await self.load("out.mjs")).default;
    }),
    /** Makes `embed-assets` resolve from this directory. */
    linkPackage: () => self.write({ "node_modules/embed-assets": link(repo) }),
  };
  return self.write(tree);
}
