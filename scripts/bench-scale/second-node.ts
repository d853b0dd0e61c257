/** A node that joins the product server's cluster, and follows its clock. */
import { pino } from "pino";
import { startApp } from "../../backend/server/app.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { gauges } from "../bench-load/gauges.ts";
import { expose } from "../bench-load/remote.ts";

let aheadMs = 0;

const app = await startApp({
  ...JSON.parse(process.argv[2] ?? ""),
  clock: { nowMs: () => Date.now() + aheadMs, monotonicMs: () => performance.now() + aheadMs },
  logger: pino({ level: "warn" }, process.stderr),
  oracle: devAccount("oracle"),
  host: "127.0.0.1",
  port: 0,
  confirmations: 0,
  pollIntervalMs: 500,
  minRelayedClaim: 0n,
});

export const secondNode = expose({
  ...gauges,
  url: () => app.url,
  setClock: (ms: number) => {
    aheadMs = ms;
    return app.catchUp();
  },
});
