import { noise } from "./project.js";

/** Text that is always the same for a seed, and that gzip shrinks to about a half. */
const text = (size, seed) => noise(size, seed).toString("hex").slice(0, size).replaceAll("0", "\n");

/** About 9 MB in 600 files, which is enough for worker threads and for dozens of solid blocks. */
export function seededTree() {
  const sizes = noise(1200, "sizes");
  const files = {
    "/a/folder/with/a/path/that/is/longer/than/forty/characters.txt": "",
    "/copy-1.txt": text(40_000, "copy"),
    "/copy-2.txt": text(40_000, "copy"),
    "/large.txt": text(300_000, "large"),
    "/logo.png": noise(50_000, "logo"),
    "/script.js": "if (process.env.CI) console.log(`caf\u00e9 \\ `); \r\n",
  };
  for (let i = 0; i < 594; i++) {
    files[`/dir${i % 7}/${i}.txt`] = text(sizes.readUInt16BE(2 * i) % 33_000, i);
  }
  return files;
}
