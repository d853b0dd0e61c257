/** The real backend on SQLite, with the embedded chain. */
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
  app: { trustProxy: true },
});
const { app, clock, operatorToken } = network;
const { store } = app.services;

export const productServer = expose({
  ...gauges,
  url: () => app.url,
  operatorToken: () => operatorToken,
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
