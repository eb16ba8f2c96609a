// Projects that have this folder's frameworks, and the package as a user installs it.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { inject } from "vitest";
import { eventually, link, project, repo, startProcess } from "../support/project.js";

const modules = path.join(repo, "test/frameworks/node_modules");

/** Vitest's global setup: packs the built package, and installs the tarball with its dependencies. */
export function setup({ provide }) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), "embed-assets-test-"));
  const npm = (...args) => execFileSync("npm", args, { cwd: dir, encoding: "utf8", stdio: "pipe" });
  const manifest = JSON.parse(fs.readFileSync(`${repo}/package.json`, "utf8"));
  // Packing a copy with no scripts keeps npm from rebuilding `dist` under other tests.
  for (const name of manifest.files) {
    fs.cpSync(`${repo}/${name}`, `${dir}/source/${name}`, { recursive: true });
  }
  fs.writeFileSync(`${dir}/source/package.json`, JSON.stringify({ ...manifest, scripts: {} }));
  fs.writeFileSync(`${dir}/package.json`, "{}");
  const tarball = npm("pack", "./source").trim();
  npm("install", "--prefer-offline", "--no-audit", `./${tarball}`);
  provide("installed", `${dir}/node_modules`);
  return () => fs.rmSync(dir, { recursive: true });
}

/** Without the variables of the Vitest that runs these tests, which frameworks would obey. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST.*|NODE_ENV|TEST|MODE)$/.test(name)),
  ),
  PATH: `${modules}/node/bin:${modules}/.bin:${process.env.PATH}`,
  ASTRO_TELEMETRY_DISABLED: "1",
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
};

/** A project whose commands run on this folder's Node. `packages` is the node_modules that it gets. */
export function app(tree, packages = modules) {
  const p = project({ "package.json": '{"type":"module"}', ...tree });
  for (const name of fs.readdirSync(packages).filter((it) => !it.startsWith("."))) {
    p.write({ [`node_modules/${name}`]: link(`${packages}/${name}`) });
  }
  p.write({ "node_modules/embed-assets": link(`${inject("installed")}/embed-assets`) });
  // Both Vites have a command of this name, and npm links either.
  p.write({ "node_modules/.bin/vite": link(`${packages}/vite/bin/vite.js`) });
  const PATH = `${p.at("node_modules/.bin")}:${inject("installed")}/.bin:${env.PATH}`;
  const fullEnv = { ...env, PATH, NITRO_UNIX_SOCKET: p.at("nitro.sock") };
  return Object.assign(p, {
    /** Runs a shell command, and gives its status with all that it printed. */
    sh(command, cwd = ".") {
      const options = { cwd: p.at(cwd), env: fullEnv, timeout: 110_000 };
      const { status, stdout, stderr } = p.exec("sh", ["-c", command], options);
      return { status, output: stdout + stderr };
    },
    /** Runs a shell command that has to succeed, and gives all that it printed. */
    passes: (command, cwd = ".") =>
      p.must("sh", ["-c", `exec 2>&1; ${command}`], { cwd: p.at(cwd), env: fullEnv }),
    spawn: (command, ...args) => startProcess(command, args, { cwd: p.dir, env: fullEnv }),
  });
}

/** Starts the server that Nitro has built in `p`, and gives its front page. */
export async function askNitro(p) {
  const child = p.spawn("node", ".output/server/index.mjs");
  await eventually(() => child.output).toContain("Listening");
  const response = await new Promise((resolve, reject) => {
    http.get({ socketPath: p.at("nitro.sock") }, resolve).on("error", reject);
  });
  return text(response);
}
