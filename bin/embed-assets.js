#!/usr/bin/env node
require("../dist/src/bundle/cli.cjs").main(process.argv.slice(2));
