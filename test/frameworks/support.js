import http from "node:http";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import { appWith, newestNode } from "../support/app.js";
import { eventually, link, repo } from "../support/project.js";

const modules = `${repo}/test/frameworks/node_modules`;

/** A project whose commands run on the newest Node. `packages` is the node_modules that it gets. */
export function app(tree, packages = modules) {
  const p = appWith(packages, [dirname(newestNode), `${modules}/.bin`], tree);
  // Both Vites have a command of this name, and npm links either.
  return p.write({ "node_modules/.bin/vite": link(`${packages}/vite/bin/vite.js`) });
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
