import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { assets, createHandler } from "./site.gen.js";

const site = createHandler(assets, { fallback: "/index.html" });

const app = new Hono();
app.get("/api/status", (context) => context.json({ ok: true }));
app.all("*", (context) => site(context.req.raw));

const address = { hostname: "127.0.0.1", port: Number(process.env.PORT ?? 3000) };
serve({ fetch: app.fetch, ...address }, ({ port }) => console.log(`http://127.0.0.1:${port}/`));
