#!/usr/bin/env node
import { isUtf8 } from "node:buffer";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import assets from "./files.gen.js";

function fail(message) {
  console.error(message);
  process.exit(2);
}

const [dir, template = "app"] = process.argv.slice(2);
const templates = assets.readdir("/").filter((it) => it !== "common");
if (!dir || !templates.includes(template))
  fail(`Usage: create-example <folder> [${templates.join("|")}]`);

// The name goes into code and JSON, so it may hold nothing that would need an escape there.
const name = basename(resolve(dir));
if (!/^[\w.-]+$/.test(name)) fail('A name may have only letters, digits, ".", "-" and "_".');

// A file of the template replaces a common file that has the same path.
const files = new Map();
for (const layer of [assets.sub("common"), assets.sub(template)]) {
  for (const entry of layer.walk()) {
    if (entry.isFile()) files.set(join(dir, entry.path), layer.open(entry.path));
  }
}

const existing = [...files.keys()].filter((path) => existsSync(path));
if (existing.length > 0) fail(`Nothing was written, because these exist: ${existing.join(", ")}`);

for (const [path, file] of files) {
  const bytes = Buffer.from(file.bytes());
  const isText = isUtf8(bytes) && !bytes.includes(0);
  const content = isText ? bytes.toString().replaceAll("{{name}}", name) : bytes;
  mkdirSync(dirname(path), { recursive: true });
  // An embedded file's mode is read-only, so 0o200 lets the owner write. "wx" never overwrites.
  writeFileSync(path, content, { mode: file.stat().mode | 0o200, flag: "wx" });
}
console.log(`Created ${name} with ${files.size} files.`);
