import { createServer } from "node:http";
import { assets, createMiddleware, openSidecar } from "./site.gen.js";

// If the build left the sidecar out, this fails now and not on the first request.
openSidecar();

const server = createServer(createMiddleware(assets, { fallback: "/index.html" }));
server.listen(process.env.PORT ?? 3000, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/`);
});
