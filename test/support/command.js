// Runs the built command inside this process, which is many times quicker than starting one.
import fs from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const unfinished = new Set();
let lastRun = Promise.resolve();

/** Collects what is written to standard output and standard error, until `restore` is called. */
function captureOutput() {
  const chunks = { 1: [], 2: [] };
  const keep = (fd, data) => chunks[fd].push(Buffer.from(data));
  const streams = [process.stdout, process.stderr];
  const realWrites = streams.map((it) => it.write);
  const { writeSync } = fs;
  for (const [i, stream] of streams.entries()) {
    stream.write = (data, ...rest) => {
      keep(i + 1, data);
      const callback = rest.find((it) => typeof it === "function");
      if (callback) process.nextTick(callback);
      return true;
    };
  }
  fs.writeSync = (fd, data, ...rest) => {
    if (!(fd in chunks)) return writeSync(fd, data, ...rest);
    keep(fd, data);
    return Buffer.byteLength(data);
  };
  return {
    text: (fd) => Buffer.concat(chunks[fd]).toString(),
    restore() {
      fs.writeSync = writeSync;
      for (const [i, stream] of streams.entries()) stream.write = realWrites[i];
    },
  };
}

async function runNow(cwd, args) {
  const { main } = require("../../dist/src/bundle/cli.cjs");
  const home = process.cwd();
  process.chdir(cwd);
  const output = captureOutput();
  try {
    await main(args.map(String));
    return { status: process.exitCode ?? 0, stdout: output.text(1), stderr: output.text(2) };
  } finally {
    output.restore();
    process.exitCode = undefined;
    process.chdir(home);
  }
}

/** `adapt` gives the arguments that a command really gets. sidecar-mode.js adds a flag there. */
export const commands = { adapt: (args) => args };

/** Resolves to `{ status, stdout, stderr }`. Runs take turns, since they share one process. */
export function runCommand(cwd, args) {
  const run = lastRun.then(() => runNow(cwd, commands.adapt(args)));
  lastRun = run.catch(() => {});
  return run;
}

/** Wraps an async function, so that `checkAwaited` throws unless each call of it was awaited. */
export function mustBeAwaited(action) {
  return (...args) => {
    const call = new Error(`The command ${JSON.stringify(args)} was not awaited.`);
    unfinished.add(call);
    const result = action(...args);
    const awaited = () => result.finally(() => unfinished.delete(call));
    return {
      // biome-ignore lint/suspicious/noThenProperty: only a thenable can see that it is awaited.
      then: (...handlers) => awaited().then(...handlers),
      catch: (handler) => awaited().catch(handler),
    };
  };
}

export async function checkAwaited() {
  const [call] = unfinished;
  unfinished.clear();
  await lastRun;
  if (call) throw call;
}
