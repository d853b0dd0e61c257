import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { parseRange } from "../../backend/platform/outbound/addresses.ts";

/** The setting that lets a backend reach a listener. */
export const LOOPBACK = { outboundAllowedRanges: [parseRange("127.0.0.1")] };

/** An HTTP server on loopback that records what reaches it. Set `answer` to reply with other than 200. */
export async function startListener(t, answer = (response, _received) => void response.end("ok")) {
  const server = createServer(async (request, response) => {
    const bytes = await buffer(request);
    const received = { path: request.url, headers: request.headers, body: bytes.toString(), bytes };
    listener.requests.push(received);
    listener.answer(response, received);
  });
  server.on("connection", () => listener.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const { port } = server.address();
  const listener = { port, url: `http://127.0.0.1:${port}/`, requests: [], connections: 0, answer };
  return listener;
}
