import { expect, test } from "vitest";
import { snippet } from "./support/docs.js";
import { behindNode, listen, request } from "./support/http.js";
import { project } from "./support/project.js";

test("the docs' handler serves an API beside a single-page app", async () => {
  const p = project({
    "package.json": '{"type":"module"}',
    "site/index.html": "app",
    "server.js": snippet("docs/serving.md", "Single-page apps"),
  });
  await p.ok("site", "--http", "-o", "site.gen.js");
  const port = await listen(behindNode((await p.load("server.js")).default.fetch));
  const visit = (path) => request(port, path, { accept: "text/html" });
  expect(await visit("/api/status")).toMatchObject({ status: 200, text: '{"ok":true}' });
  expect(await visit("/users/7")).toMatchObject({ status: 200, text: "app" });
  expect(await visit("/api/typo")).toMatchObject({ status: 404 });
});
