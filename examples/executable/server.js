import { assets, createHandler } from "./site.gen.js";

const server = Bun.serve({
  hostname: "127.0.0.1",
  port: process.env.PORT ?? 3000,
  fetch: createHandler(assets, { fallback: "/index.html" }),
});
console.log(server.url.href);
