// One contender of the serving benchmark. It prints its port, and its memory on each input line.
import fs from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import sirv from "sirv";

const listeners = {
  async ours() {
    const { assets, createMiddleware } = await import(pathToFileURL("site.mjs"));
    return createMiddleware(assets);
  },
  sirv: () => sirv("site", { gzip: true, etag: true }),
  bare() {
    const body = fs.readFileSync(`site${process.argv[3]}.gz`);
    const headers = {
      "content-type": "text/javascript",
      "content-encoding": "gzip",
      "content-length": body.length,
    };
    return (_request, response) => response.writeHead(200, headers).end(body);
  },
};

const server = createServer(await listeners[process.argv[2]]());
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
process.stdin.on("data", () => console.log(process.memoryUsage.rss())).on("end", process.exit);
