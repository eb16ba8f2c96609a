import { expect, test } from "vitest";
import { request } from "../support/http.js";
import { eventually } from "../support/project.js";
import { app } from "./support.js";

test.for(
  [
    ["webpack", 'import bundle from "webpack"; import Server from "webpack-dev-server";'],
    [
      "Rspack",
      'import bundle from "@rspack/core"; import { RspackDevServer as Server } from "@rspack/dev-server";',
    ],
  ]
    .flatMap((it) => [
      [...it, false],
      [...it, true],
    ])
    .map(([name, imports, writeToDisk]) => ({ name, imports, writeToDisk })),
)(
  "$name's dev server runs `after` only if it writes to disk: $writeToDisk",
  async ({ imports, writeToDisk }) => {
    const p = app({
      "in/a.txt": "an asset",
      "src/index.js": 'import it from "../in.gen.js"; console.log(it);',
      "serve.js": `${imports} import embed from "embed-assets/webpack";
        const plugin = embed([{ input: "in", out: "in.gen.js", plain: true }, { input: "dist", out: "site.gen.js", after: true }]);
        const compiler = bundle({ mode: "development", plugins: [plugin] });
        const server = new Server({ host: "127.0.0.1", port: 0, client: false, hot: false, devMiddleware: { writeToDisk: ${writeToDisk} } }, compiler);
        compiler.hooks.afterDone.tap("test", (stats) => console.log("errors:", stats.compilation.errors.length));
        await server.start();
        console.log("port:", server.server.address().port);`,
    });
    const child = p.spawn("node", "serve.js");
    await eventually(() => child.output).toMatch(/^(?=.*errors: )(?=.*port: \d+)/s);
    expect(child.output).toContain("errors: 0");
    const port = Number(/port: (\d+)/.exec(child.output)[1]);
    expect((await request(port, "/main.js")).text).toContain("an asset");
    expect(p.list().includes("site.gen.js")).toBe(writeToDisk);
    child.kill("SIGKILL");
  },
);
