// Usage: node cli.js <new directory>
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { files } from "./files.gen.js";

const dir = process.argv[2];
if (!dir || existsSync(dir)) {
  console.error("Name a directory that does not exist yet.");
  process.exit(2);
}

const templates = files.sub("templates");
for (const entry of templates.walk()) {
  if (entry.isDirectory()) {
    mkdirSync(join(dir, entry.path), { recursive: true });
  } else {
    const template = templates.readFile(entry.path, "utf8");
    writeFileSync(join(dir, entry.path), template.split("{{name}}").join(basename(dir)));
  }
}

// glob sorts its results, so the migrations come in order.
const migrations = files.glob("migrations/*.sql").map((path) => files.readFile(path, "utf8"));
writeFileSync(join(dir, "schema.sql"), migrations.join("\n"));
console.log(`Created ${dir} with ${migrations.length} migrations.`);
