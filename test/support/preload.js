import { bin } from "./project.js";

/** Runs the command in `p` after `script`, which may replace functions of `fs` and has the `real` ones. */
export const runAfter = (p, script, ...args) =>
  p
    .write({ "before.cjs": `const fs = require("node:fs"), real = { ...fs }; ${script}` })
    .exec(process.execPath, ["-r", "./before.cjs", bin, ...args]);
