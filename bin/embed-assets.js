#!/usr/bin/env node
const [major, minor] = process.versions.node.split(".").map(Number);
const cli = `${__dirname}/../dist/src/bundle/cli.cjs`;

function refuse(message) {
  console.error(`error: embed-assets ${message}`);
  process.exitCode = 2;
}

if (!(major > 22 || (major === 22 && minor >= 3) || (major === 20 && minor >= 16))) {
  refuse(`needs Node ^20.16 || >=22.3, and this is ${process.versions.node}. Upgrade Node.`);
} else if (!require("node:fs").existsSync(cli)) {
  refuse(
    'was installed without being built, as Bun and pnpm do from a git URL. Run "npm ci && npm pack" in a clone, and install that tarball.',
  );
} else {
  require(cli).main(process.argv.slice(2));
}
