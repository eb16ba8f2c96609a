// Projects that have other people's packages, and ours as a user installs it. See install.js.
import fs from "node:fs";
import { inject } from "vitest";
import { link, project, startProcess } from "./project.js";

export const newestNode = inject("newestNode");

/** Without the variables of the Vitest that runs these tests, which other tools would obey. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST.*|NODE_ENV|TEST|MODE)$/.test(name)),
  ),
  ASTRO_TELEMETRY_DISABLED: "1",
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
};

/** `packages` is the node_modules that the project gets. `commands` are folders for its PATH. */
export function appWith(packages, commands, tree) {
  const p = project({ "package.json": '{"type":"module"}', ...tree });
  for (const name of fs.readdirSync(packages).filter((it) => !it.startsWith("."))) {
    p.write({ [`node_modules/${name}`]: link(`${packages}/${name}`) });
  }
  p.write({ "node_modules/embed-assets": link(`${inject("installed")}/embed-assets`) });
  const PATH = [
    p.at("node_modules/.bin"),
    `${inject("installed")}/.bin`,
    ...commands,
    env.PATH,
  ].join(":");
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
