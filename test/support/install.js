import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { installNode } from "./conda-forge.js";

const repo = fileURLToPath(new URL("../..", import.meta.url));

/** Vitest's global setup: installs the packed product with its dependencies, and the newest Node. */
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
  installNode(`${dir}/node`, "26.10.0");
  provide("newestNode", `${dir}/node/bin/node`);
  return () => fs.rmSync(dir, { recursive: true });
}
