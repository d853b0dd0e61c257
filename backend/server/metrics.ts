import { Gauge, Histogram, Registry } from "prom-client";
import { formatEther } from "viem";
import { HEALTH_STATUSES, type Health } from "../api/schemas/health.ts";
import type { Metrics } from "../api/services.ts";
import { countUnfinishedItems } from "../store/chain/outbox.ts";
import { getMeta } from "../store/meta.ts";
import { countSessions } from "../store/sessions/sessions.ts";
import type { Store } from "../store/store.ts";

const BUCKETS = [0.005, 0.02, 0.05, 0.1, 0.3, 1, 5];
const OPEN_STATUSES = ["authorizing", "starting", "charging", "held", "settling"] as const;

/** No label holds a charger's or a user's text. A figure that cannot be read is NaN. */
export function createMetrics(store: Store, health: () => Promise<Health>): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const connected = new Set<string>();

  function gauge(
    name: string,
    help: string,
    read: () => Promise<number | undefined | Record<string, number>>,
    label?: string,
  ): void {
    new Gauge({
      name: `chargecoin_${name}`,
      help,
      registers,
      labelNames: label ? [label] : [],
      async collect() {
        const value = await read().catch(() => undefined);
        if (!label) return this.set(Number(value));
        this.reset();
        for (const [key, each] of Object.entries(value ?? {})) this.labels(key).set(each);
      },
    });
  }
  const histogram = <Label extends string>(name: string, help: string, labelNames: Label[]): Histogram<Label> =>
    new Histogram({ name: `chargecoin_${name}`, help, labelNames, buckets: BUCKETS, registers });

  gauge("chargers_connected", "Chargers on this node", async () => connected.size);
  gauge("resident_memory_bytes", "Of this node", async () => process.memoryUsage.rss());
  gauge("outbox_items", "Calls that wait to be sent or mined", () => countUnfinishedItems(store.db));
  gauge(
    "indexer_lag_blocks",
    "Confirmed blocks yet to be read",
    async () => (await health()).checks.indexer?.lagBlocks,
  );
  gauge("oracle_balance_ether", "The oracle's gas money", async () => {
    const gas = await getMeta(store.db, "gas");
    return gas && Number(formatEther(gas.balanceWei));
  });
  gauge(
    "open_sessions",
    "Sessions that the chain has not closed",
    async () => {
      const counts = OPEN_STATUSES.map(async (status) => [status, await countSessions(store.db, [status])]);
      return Object.fromEntries(await Promise.all(counts));
    },
    "status",
  );
  gauge(
    "health",
    "0 is ok, 1 degraded and 2 unhealthy",
    async () => {
      const checks = Object.entries((await health()).checks);
      return Object.fromEntries(checks.map(([name, { status }]) => [name, HEALTH_STATUSES.indexOf(status)]));
    },
    "check",
  );

  return {
    registry,
    connected,
    messageSeconds: histogram("charger_message_seconds", "From a transaction message to its being on disk", ["kind"]),
    requestSeconds: histogram("http_request_seconds", "API requests, streams aside", ["method", "route", "status"]),
  };
}
