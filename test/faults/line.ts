import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { WebSocket, WebSocketServer } from "ws";
import { isTransactionMessage, Logbook } from "./logbook.ts";

const [CALL, RESULT] = [2, 3];

/**
 * The network between one charger and whichever server `chooseServer` gives. It keeps the charger's logbook.
 * `onAcknowledged(server)` runs as a server answers a transaction message, and loses that answer by returning true.
 */
export async function startLine(chooseServer) {
  const logbook = new Logbook();
  const acceptor = new WebSocketServer({ noServer: true });
  const cuts = new Set();
  const stubborn = new Set();
  let ask;
  let unanswered;
  let downUntilMs = 0;

  function join(charger, upstream, server, cut) {
    const [calls, commands] = [new Map(), new Map()];
    unanswered = calls;
    ask = (frame, isEcho) => {
      const raw = JSON.stringify(frame);
      calls.set(frame[1], { frame, raw, isEcho });
      upstream.send(raw);
    };
    charger.on("error", cut).on("close", cut);
    const askHere = ask;
    charger.on("message", (data) => {
      const frame = JSON.parse(data);
      if (frame[0] === CALL) return askHere(frame, false);
      if (frame[0] === RESULT) logbook.noteObeyed(commands.get(frame[1]), frame[2]);
      upstream.send(String(data));
    });
    upstream.on("message", (data) => {
      const frame = JSON.parse(data);
      const [type, id, answer] = frame;
      if (type === CALL && stubborn.has(logbook.findStopped(frame)?.connectorId))
        return upstream.send(JSON.stringify([RESULT, id, { status: "Accepted" }]));
      if (type === CALL) commands.set(id, frame);
      const call = calls.get(id);
      calls.delete(id);
      if (type === RESULT && isTransactionMessage(call.frame)) {
        logbook.acknowledged.push(call.raw);
        if (line.onAcknowledged(server)) return cut();
        if (!call.isEcho) logbook.noteAnswered(call.frame, answer);
      }
      if (!call?.isEcho) charger.send(String(data));
    });
  }

  const listener = createServer().on("upgrade", (request, socket, head) => {
    const server = Date.now() >= downUntilMs && chooseServer();
    if (!server) return socket.destroy();
    const { authorization, "sec-websocket-protocol": protocol } = request.headers;
    const upstream = new WebSocket(server.url.replace("http", "ws") + request.url, protocol, {
      headers: { authorization },
    });
    const cut = () => {
      if (cuts.delete(cut) && cuts.size === 0) ask = undefined;
      socket.destroy();
      upstream.terminate();
    };
    cuts.add(cut);
    socket.on("error", cut);
    upstream.on("error", cut).on("close", cut);
    upstream.on("open", () =>
      acceptor.handleUpgrade(request, socket, head, (charger) => join(charger, upstream, server, cut)),
    );
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");

  const line = {
    logbook,
    url: `ws://127.0.0.1:${listener.address().port}`,
    onAcknowledged: () => false,
    isQuiet: () => ask !== undefined && unanswered.size === 0,
    /** The outlet accepts a remote stop, and charges on. */
    ignoreStops: (connectorId, isOn) => (isOn ? stubborn.add(connectorId) : stubborn.delete(connectorId)),
    /** Says whether it was up. */
    drop(forMs) {
      const wasUp = ask !== undefined;
      downUntilMs = Date.now() + forMs;
      for (const cut of cuts) cut();
      return wasUp;
    },
    /** Sends the last messages again, under new ids, and says whether it could. */
    repeat(count) {
      const repeats = ask ? logbook.acknowledged.slice(-count) : [];
      for (const raw of repeats) ask(JSON.parse(raw).with(1, randomUUID()), true);
      return repeats.length > 0;
    },
    close() {
      line.drop(Infinity);
      listener.close();
    },
  };
  return line;
}
