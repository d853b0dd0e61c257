import { setTimeout as sleep } from "node:timers/promises";
import { findIndexedBlocks } from "../../backend/store/chain/log.ts";
import { getMeta } from "../../backend/store/meta.ts";
import { skipTo } from "./clock.ts";
import { until } from "./wait.ts";

const OPEN = ["authorizing", "starting", "charging", "held", "settling"];
/** Longer than the backend waits before it repeats a start. */
const LONG_WAIT_MS = 35_000;

/** What the backend has yet to finish. */
export async function findUnfinished(db) {
  const sessions = db
    .selectFrom("sessions")
    .select(["id", "stationId", "connectorId", "status", "dueAtMs", "control"])
    .where("status", "in", OPEN);
  const outbox = db.selectFrom("outbox").select(["kind", "status"]).where("status", "in", ["waiting", "sent"]);
  const attempts = db
    .selectFrom("transactions")
    .select(["nonce", "status"])
    .where("status", "in", ["pending", "mined"]);
  return [...(await sessions.execute()), ...(await outbox.execute()), ...(await attempts.execute())];
}

const haveStopped = ({ stations }) => stations.every(({ line }) => line.logbook.charges.every(({ stop }) => stop));

/** Waits until the backend has read the chain as it now is, and has nothing left to do. */
export async function comeToRest({ chain, db, fleet, servers }) {
  const head = Number(await chain.client.getBlockNumber());
  async function isAtRest() {
    const [cursor] = await findIndexedBlocks(db, 1);
    const left = await findUnfinished(db);
    const seenBlock = Math.max(cursor?.number ?? 0, (await getMeta(db, "checkedBlock")) ?? 0);
    return seenBlock > head && left.length === 0 && haveStopped(fleet) && servers.every(({ url }) => url);
  }
  await until("the backend comes to rest", isAtRest, 300);
}

/**
 * An order whose remote start was lost is refunded only after five minutes, also if it is called off. When nothing but
 * such orders is left, the servers start again with every clock moved to the first deadline.
 */
export async function skipLongWaits({ db, fleet, servers }, { countVisitors, isOver, onSkip }) {
  const isLongWait = ({ status, dueAtMs }) => status === "starting" && dueAtMs > Date.now() + LONG_WAIT_MS;
  const isIdle = ({ station: { line, charger }, connectorId }) => line.isQuiet() && !charger.isCharging(connectorId);

  for (let looks = 0; !isOver(); await sleep(500)) {
    const isStill = haveStopped(fleet) && fleet.outlets.every(isIdle) && servers.every(({ url }) => url);
    // The database may be down.
    const left = isStill ? await findUnfinished(db).catch(() => []) : [];
    looks = left.length > 0 && left.length === countVisitors() && left.every(isLongWait) ? looks + 1 : 0;
    if (looks < 4) continue;
    for (const server of servers) server.kill(0);
    skipTo(Math.min(...left.map(({ dueAtMs }) => dueAtMs)));
    onSkip();
  }
}
