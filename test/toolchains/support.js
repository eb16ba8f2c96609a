import { dirname } from "node:path";
import { appWith } from "../support/app.js";
import { repo } from "../support/project.js";

export const modules = `${repo}/test/toolchains/node_modules`;

/** A project with this folder's tools. Its `node` is the one that runs the tests. */
export const app = (tree) => appWith(modules, [dirname(process.execPath), `${modules}/.bin`], tree);
