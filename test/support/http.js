import http from "node:http";
import { onCleanUp } from "./project.js";

/** Serves on a loopback port until the test file ends, and returns the port. */
export async function listen(listener) {
  const server = http.createServer(listener);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onCleanUp(() => server.close().closeAllConnections());
  return server.address().port;
}

/** A `node:http` listener in front of a fetch handler. */
export const behindNode = (handler) => async (req, res) => {
  const { method, headers } = req;
  const url = req.url.startsWith("/") ? `http://localhost${req.url}` : req.url;
  const response = await handler(new Request(url, { method, headers }));
  res.writeHead(response.status, Object.fromEntries(response.headers));
  res.end(Buffer.from(await response.arrayBuffer()));
};

/** Sends the target and headers as they are, and does not decode the body. */
export function request(port, path, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    const sent = http.request({ host: "127.0.0.1", port, path, headers, method }, async (res) => {
      const body = Buffer.concat(await res.toArray());
      const { date, connection, "keep-alive": _, ...rest } = res.headers;
      resolve({ status: res.statusCode, headers: rest, body, text: body.toString() });
    });
    sent.on("error", reject).end();
  });
}
