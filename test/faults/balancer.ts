import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { pipeline } from "node:stream";

/** One address for drivers, whichever servers are up. Each request goes to the one that `chooseServer` gives. */
export async function startBalancer(chooseServer) {
  const listener = createServer((request, response) => {
    const server = chooseServer();
    if (!server) return response.writeHead(503).end();
    const hangUp = (error) => error && response.destroy();
    const { method, headers } = request;
    const onward = forward(server.url + request.url, { method, headers, agent: false }, (reply) =>
      pipeline(reply, response.writeHead(reply.statusCode, reply.headers), hangUp),
    );
    request.pipe(onward.on("error", hangUp));
  });
  // Closing an idle socket just as a request is put on it would be a fault, also while the fleet is being set up.
  listener.keepAliveTimeout = 0;
  await once(listener.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${listener.address().port}`,
    close: () => listener.close().closeAllConnections(),
  };
}
