// `toDirectory` beside other users and containers. Only root can set those up.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fromFiles } from "embed-assets/fs";
import { toDirectory } from "embed-assets/node";
import { beforeAll, expect, test } from "vitest";
import { copyProject } from "../support/copies.js";
import { eventually, project, startProcess } from "../support/project.js";

const small = fromFiles({ "d/a": "a" });

let p;
beforeAll(async () => {
  ({ p } = await copyProject(60));
});

test.runIf(process.getuid() === 0)("it refuses a folder or a copy that another user owns", () => {
  for (const owned of [path.dirname, (copy) => copy]) {
    const cacheDir = project().at("cache");
    fs.chownSync(owned(toDirectory(small, { cacheDir })), 65534, 65534);
    expect(() => toDirectory(small, { cacheDir })).toThrow("another user owns it");
  }
});

const inNamespace = ["--reuid=1234", "--regid=1234", "--clear-groups", "unshare", "-U", "-c"];
const canMapUser = spawnSync("setpriv", [...inNamespace, process.execPath, "-v"]).status === 0;

test.runIf(canMapUser)("in a user namespace, only the cache has to be the user's own", () => {
  const host = project({ "home/": "", "theirs/": "" });
  for (const dir of [p.dir, host.dir]) fs.chmodSync(dir, 0o755);
  fs.chownSync(host.at("home"), 1234, 1234);
  fs.chownSync(host.at("theirs"), 4321, 4321);
  fs.chmodSync(host.at("theirs"), 0o1777);
  const env = { PATH: process.env.PATH, HOME: host.at("home") };
  const run = (...args) =>
    p.exec("setpriv", [...inNamespace, process.execPath, "user.mjs", ...args], { env });
  expect(run().stdout).toContain(host.at("home/.cache/embed-assets/"));
  expect(run(host.at("theirs")).stderr).toMatch(/another user owns it.*theirs'/);
});

const canUnshare = spawnSync("unshare", ["-p", "-f", "true"]).status === 0;

test.runIf(canUnshare)("a container leaves alone what another one is writing", async () => {
  p.write({
    "other.mjs": `
      import { toDirectory, assets } from "./out.mjs";
      toDirectory(assets.sub("0"), { cacheDir: "shared" });`,
    "pause.cjs": `
      const fs = require("node:fs"), { writeFileSync } = fs;
      let left = 50;
      fs.writeFileSync = (...args) => {
        if (left-- === 0) fs.writeSync(2, "paused ") && fs.readFileSync(0);
        writeFileSync(...args);
      };`,
  });
  const writer = startProcess(process.execPath, ["-r", "./pause.cjs", "user.mjs", "shared"], {
    cwd: p.dir,
  });
  await eventually(() => writer.output).toBe("paused ");
  const [partial] = p.list("shared");
  p.must("unshare", ["-p", "-f", process.execPath, "other.mjs"]);
  expect(p.list("shared")).toEqual([partial, expect.stringMatching(/^\w{32}$/)]);
  writer.stdin.end();
  expect((await writer.ended).status, writer.output).toBe(0);
});
