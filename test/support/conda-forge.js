import { spawnSync } from "node:child_process";

/** Installs conda-forge's build of Node in the new folder `dir`. `platform` defaults to this one. */
export function installNode(dir, version, platform) {
  const args = ["create", "--yes", "--quiet", "--prefix", dir, `nodejs=${version}`];
  args.push("--override-channels", "--channel", "conda-forge");
  if (platform) args.push("--platform", platform);
  const { status, error, stdout, stderr } = spawnSync("micromamba", args, { encoding: "utf8" });
  if (error) throw new Error(`These tests need micromamba, to install Node. ${error.message}`);
  if (status !== 0) throw new Error(`Could not install Node ${version}.\n${stdout}${stderr}`);
}
