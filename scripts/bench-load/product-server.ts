/** The real backend, with the embedded chain. It is on SQLite, unless it is given other settings. */
import { pino } from "pino";
import { startLocalNetwork } from "../../backend/simulator/local-network.ts";
import { countSessions } from "../../backend/store/sessions/sessions.ts";
import { fillHistory } from "./fill-history.ts";
import { gauges } from "./gauges.ts";
import type { Size } from "./participants.ts";
import { populate } from "./populate.ts";
import { expose } from "./remote.ts";

const network = await startLocalNetwork({
  directory: process.argv[2] ?? "",
  resumable: false,
  port: 0,
  logger: pino({ level: "warn" }, process.stderr),
  // Lets each API call have its own IP address.
  app: { trustProxy: true, ...JSON.parse(process.argv[3] ?? "{}") },
});
const { app, clock, operatorToken } = network;
const { store } = app.services;

export const productServer = expose({
  ...gauges,
  url: () => app.url,
  operatorToken: () => operatorToken,
  /** What another node needs to join it. */
  settings: () => ({ rpcUrl: network.rpcUrl, deployment: network.deployment, operatorToken }),
  /** While no block is mined, settlements stay queued. */
  setMining: async (isMining: boolean) => {
    await network.chain.control.setAutomine(isMining);
    if (isMining) await network.chain.control.mine({ blocks: 1 });
  },
  countCharging: () => countSessions(store.db, ["starting", "charging", "held"]),
  populate: (size: Size) => populate(network, size),
  /** Returns how far the business clock is then ahead of the real one. */
  advance: async (seconds: number) => {
    await network.advance(seconds);
    return clock.nowMs() - Date.now();
  },
  countSettling: () => countSessions(store.db, ["settling"]),
  // Outside a job, as one transaction would make a log of gigabytes. It never yields to the event loop.
  fillHistory: (total: number) => fillHistory(store.db, total, clock.nowMs()),
});
