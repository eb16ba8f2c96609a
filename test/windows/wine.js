// A Wine prefix of the suite's own, which runs Node's Windows build on Linux.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installNode } from "../support/conda-forge.js";

function wineEnv(root) {
  const { DISPLAY, WAYLAND_DISPLAY, NODE_OPTIONS, ...inherited } = process.env;
  return {
    ...inherited,
    HOME: root,
    LC_ALL: "C.UTF-8",
    WINEPREFIX: path.join(root, "prefix"),
    // Wine prints its errors and nothing else. The leading "-all" also hides a hint about wine32.
    WINEDEBUG: "-all,err+all",
    // Without these, a new prefix offers to download Mono and Gecko, and adds menu entries.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  };
}

/** Wine's background processes would hold a pipe open, so its output is dropped. */
function call(root, command, ...args) {
  return spawnSync(command, args, { env: wineEnv(root), stdio: "ignore", timeout: 300_000 });
}

function must(root, ...command) {
  const { status, error } = call(root, ...command);
  if (status === 0) return;
  const problem = error?.message ?? `exit ${status}`;
  throw new Error(`${command.join(" ")} failed (${problem}). Are wine and wine64 installed?`);
}

/** Makes a Windows 10 under `root`, with the drives C: and D:, and C: as `\\localhost\C$` too. */
export function startWine(root) {
  const env = wineEnv(root);
  const drives = { "C:": path.join(env.WINEPREFIX, "drive_c"), "D:": path.join(root, "drive_d") };
  fs.mkdirSync(env.WINEPREFIX);
  // The server stays between commands, and ends by itself a minute after a suite that was killed.
  must(root, "wineserver", "-p60");
  must(root, "wine", "winecfg", "-v", "win10");

  const devices = path.join(env.WINEPREFIX, "dosdevices");
  fs.mkdirSync(drives["D:"]);
  fs.symlinkSync(drives["D:"], path.join(devices, "d:"));
  fs.mkdirSync(path.join(devices, "unc/localhost"), { recursive: true });
  fs.symlinkSync(drives["C:"], path.join(devices, "unc/localhost/C$"));

  installNode(path.join(root, "node"), "22.22.2", "win-64");
  return { node: ["wine", path.join(root, "node/node.exe")], env, drives };
}

/** Ends the processes of this prefix, and of no other. */
export function stopWine(root) {
  call(root, "wineserver", "--kill");
  call(root, "wineserver", "--wait");
}
