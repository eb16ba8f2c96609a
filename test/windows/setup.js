// Packs and installs the product once, for the system under test: Windows under Wine on Linux, and
// otherwise the system that runs the tests.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { startWine, stopWine } from "./wine.js";

const repo = fileURLToPath(new URL("../..", import.meta.url));
const usesWine = process.platform === "linux";

/** On Windows `npm` is a batch file, which cannot be started without a shell. */
function npm(cwd, ...args) {
  const cli = process.env.npm_execpath;
  if (!cli) throw new Error("Start these tests with: npm run test:windows");
  execFileSync(process.execPath, [cli, ...args], { cwd, stdio: "pipe" });
}

function installPackedProduct(dir) {
  fs.mkdirSync(dir);
  fs.writeFileSync(path.join(dir, "package.json"), '{ "private": true, "type": "module" }');
  npm(repo, "pack", "--pack-destination", dir);
  const tarball = fs.readdirSync(dir).find((name) => name.endsWith(".tgz"));
  npm(dir, "install", "--no-audit", "--no-fund", "--prefer-offline", `./${tarball}`);
}

function wineHost(root) {
  const wine = startWine(root);
  return { ...wine, home: path.join(wine.drives["C:"], "work"), otherDrive: wine.drives["D:"] };
}

/** On GitHub's Windows machines, the checkout and the temporary folder are on different drives. */
function nativeHost(root) {
  const hasTwoDrives = path.parse(repo).root.toUpperCase() !== path.parse(root).root.toUpperCase();
  return {
    node: [process.execPath],
    env: { ...process.env },
    drives: {},
    home: path.join(root, "work"),
    otherDrive: hasTwoDrives ? path.join(repo, "node_modules") : undefined,
  };
}

export default function setup({ provide }) {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), "embed-assets-test-")));
  function tearDown() {
    if (usesWine) stopWine(root);
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 10 });
  }
  try {
    const host = usesWine ? wineHost(root) : nativeHost(root);
    installPackedProduct(host.home);
    provide("host", host);
  } catch (error) {
    tearDown();
    throw error;
  }
  return tearDown;
}
