// Builds now and after each edit. It polls, since Node 20's recursive `watch` loses files on Linux
// that an editor saves by renaming.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

const stateOfSources = () =>
  ["src", "templates", "scripts"]
    .flatMap((dir) => readdirSync(dir, { recursive: true }).map((name) => `${dir}/${name}`))
    .map((file) => `${file} ${statSync(file, { throwIfNoEntry: false })?.ctimeMs}`)
    .join("\n");

for (let built; ; await setTimeout(200)) {
  const state = stateOfSources();
  if (state === built) continue;
  built = state;
  const { status } = spawnSync("npm run --silent build", { shell: true, stdio: "inherit" });
  console.log(`${status === 0 ? "Built" : "The build failed"}. Waiting for an edit.`);
}
