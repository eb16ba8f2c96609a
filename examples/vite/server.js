import { assets, createHandler } from "./site.gen.js";

const server = Bun.serve({
  hostname: "127.0.0.1",
  port: process.env.PORT ?? 3000,
  routes: { "/api/greeting": () => Response.json({ message: "Hello from the API." }) },
  fetch: createHandler(assets, { fallback: "/index.html", fallbackExclude: ["/api"] }),
});
console.log(server.url.href);
