import assets from "./assets.gen.js";

console.log(assets.get("/greeting.txt").text());

for (const { path, size, gzipSize } of assets.walk("/css")) {
  console.log(path, size, gzipSize ?? "not compressed");
}
