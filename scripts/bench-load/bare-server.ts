/** The baseline: a strict `ocpp-rpc` server that admits anyone and stores nothing. */
import type { AddressInfo } from "node:net";
import { type RPCClient, RPCServer } from "ocpp-rpc";
import { gauges } from "./gauges.ts";
import { expose } from "./remote.ts";

const ANSWERS: Record<string, (protocol: string | undefined, payload: { idToken?: object }) => object> = {
  Authorize: (protocol) => ({ [protocol === "ocpp1.6" ? "idTagInfo" : "idTokenInfo"]: { status: "Accepted" } }),
  BootNotification: () => ({ status: "Accepted", interval: 120, currentTime: new Date().toISOString() }),
  StartTransaction: () => ({ transactionId: 100_000_000, idTagInfo: { status: "Accepted" } }),
  StopTransaction: () => ({}),
  TransactionEvent: (_, { idToken }) => (idToken ? { idTokenInfo: { status: "Accepted" } } : {}),
  StatusNotification: () => ({}),
  MeterValues: () => ({}),
};

const server = new RPCServer({ protocols: ["ocpp1.6", "ocpp2.0.1"], strictMode: true });
server.on("client", (client: RPCClient) =>
  client.handle(async ({ method = "", params = {} }) => ANSWERS[method]?.(client.protocol, params) ?? {}),
);
const { port } = (await server.listen(0, "127.0.0.1")).address() as AddressInfo;

export const bareServer = expose({ ...gauges, url: () => `http://127.0.0.1:${port}` });
