/**
 * Returns an environment under which every worker thread runs `onWork` whenever it calls zlib, as it
 * has to for each file, if only to verify the result. `onStart` runs as the thread starts. Both are
 * source code, which can use `fs` and `threadId`.
 */
export function withThreadHooks(p, { onStart = "", onWork }) {
  p.write({
    "thread-hooks.cjs": `
      const fs = require("node:fs"), zlib = require("node:zlib");
      const { isMainThread, threadId } = require("node:worker_threads");
      if (!isMainThread) {
        ${onStart};
        for (const [name, real] of Object.entries(zlib).filter(([it]) => it.endsWith("Sync"))) {
          zlib[name] = (...args) => { ${onWork}; return real(...args); };
        }
      }`,
  });
  return { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(p.at("thread-hooks.cjs"))}` };
}
