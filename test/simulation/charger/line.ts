import { once } from "node:events";
import WebSocket from "ws";

/** A charger's socket. `answer` gives the result of the server's call, or nothing if the charger does not know it. */
export async function openLine({ url, id, password, version, answer, onFrame }) {
  const authorization = `Basic ${Buffer.from(`${id}:${password}`).toString("base64")}`;
  const socket = new WebSocket(url, `ocpp${version}`, { headers: { authorization }, perMessageDeflate: false });
  const waiting = new Map();
  let calls = 0;

  socket.on("message", (data) => {
    onFrame();
    const [type, callId, ...rest] = JSON.parse(data);
    if (type === 2) {
      const result = answer(...rest);
      socket.send(JSON.stringify(result ? [3, callId, result] : [4, callId, "NotImplemented", "", {}]));
      return;
    }
    waiting.get(callId)?.(type === 3 ? rest[0] : undefined);
    waiting.delete(callId);
  });
  const closed = new Promise((resolve) => socket.on("close", resolve)).then(() => {
    for (const resolve of waiting.values()) resolve(undefined);
  });
  await once(socket, "open");
  // A reset by the server closes the socket too.
  socket.on("error", () => {});

  const isOpen = () => socket.readyState === WebSocket.OPEN;
  return {
    isOpen,
    /** Resolves with nothing if the server answers with an error, or the socket closes. */
    call: (action, payload) =>
      new Promise((resolve) => {
        if (!isOpen()) return resolve(undefined);
        waiting.set(String(++calls), resolve);
        socket.send(JSON.stringify([2, String(calls), action, payload]));
      }),
    sendRaw: (text) => socket.send(text),
    close() {
      socket.terminate();
      return closed;
    },
  };
}
