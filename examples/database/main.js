// Usage: notes [text]. Adds a note to notes.db, and prints them all.
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/bun-sqlite";
import { migrate } from "drizzle-orm/bun-sqlite/migrator";
import ejs from "ejs";
import { assets, toDirectory } from "./assets.gen.js";

const dir = toDirectory(assets);
const db = drizzle("notes.db");
migrate(db, { migrationsFolder: `${dir}/migrations` });

const [text] = process.argv.slice(2);
if (text) db.run(sql`INSERT INTO notes (text) VALUES (${text})`);

const notes = db.all(sql`SELECT text FROM notes ORDER BY id`);
process.stdout.write(await ejs.renderFile(`${dir}/views/notes.ejs`, { notes }));
