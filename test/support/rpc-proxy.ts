import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

/**
 * A JSON-RPC endpoint in front of a real node. `fault(request)` may return "error" (HTTP 502), "stall", "loseReply"
 * (the node gets the request), or `{ error }` or `{ result }` to answer in the node's place, with an
 * HTTP `status` and `headers` if it likes.
 */
export async function startRpcProxy(nodeUrl) {
  const proxy = { fault: () => undefined, requests: [] };
  const server = createServer(async (incoming, outgoing) => {
    try {
      const request = await json(incoming);
      proxy.requests.push(request.method);
      const fault = await proxy.fault(request);
      if (fault === "stall") return;
      if (fault === "error") return outgoing.writeHead(502).end();
      outgoing.setHeader("content-type", "application/json");
      if (typeof fault === "object") {
        const { status = 200, headers, ...answer } = fault;
        return outgoing.writeHead(status, headers).end(JSON.stringify({ jsonrpc: "2.0", id: request.id, ...answer }));
      }
      const headers = { "content-type": "application/json" };
      const reply = await (await fetch(nodeUrl, { method: "POST", headers, body: JSON.stringify(request) })).text();
      if (fault === "loseReply") outgoing.destroy();
      else outgoing.end(reply);
    } catch {
      outgoing.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(proxy, {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  });
}
