#!/usr/bin/env node
require("../dist/bundle/cli.cjs").main(process.argv.slice(2));
