// Usage: node cli.js <new directory>
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { files } from "./files.gen.js";

const dir = process.argv[2];
if (!dir || existsSync(dir)) {
  console.error("Name a directory that does not exist yet.");
  process.exit(2);
}

// The record is sorted by path, so the migrations come in order.
const under = (folder) => Object.entries(files).filter(([path]) => path.startsWith(folder));

for (const [path, template] of under("/templates/")) {
  const file = join(dir, path.slice("/templates/".length));
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, template.split("{{name}}").join(basename(dir)));
}

const migrations = under("/migrations/").map(([, sql]) => sql);
writeFileSync(join(dir, "schema.sql"), migrations.join("\n"));
console.log(`Created ${dir} with ${migrations.length} migrations.`);
