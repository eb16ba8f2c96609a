import express from "express";
import { assets, createMiddleware } from "./site.gen.js";

const app = express();
app.get("/app/api/status", (_request, response) => response.json({ ok: true }));
app.use("/app", createMiddleware(assets, { fallback: "/index.html" }));

const server = app.listen(process.env.PORT ?? 3000, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}/app/`);
});
