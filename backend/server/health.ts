import type { Logger } from "pino";
import { formatEther, formatGwei, type PublicClient, withTimeout } from "viem";
import { type Check, HEALTH_STATUSES, type Health } from "../api/schemas/health.ts";
import { IDLE_POLLS_PER_GAS_CHECK } from "../chain/relayer/gas-status.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { type Loop, startLoop } from "../platform/loop.ts";
import { findIndexedBlocks } from "../store/chain/log.ts";
import { findPendingAttempts } from "../store/chain/transactions.ts";
import type { Changes } from "../store/changes.ts";
import { getMeta, setMeta } from "../store/meta.ts";
import type { Store } from "../store/store.ts";

export interface HealthSources {
  store: Store;
  client: PublicClient;
  confirmations: number;
  /** How often an idle server checks the chain. */
  idlePollMs?: number;
  coin: string;
  loops: { indexer: Pick<Loop, "failure">; relayer: Pick<Loop, "failure"> };
  /** Undefined where there is no Redis. */
  isRedisUp(): boolean | undefined;
  clockFault(): string | undefined;
  /** Real time. */
  nowMs(): number;
}

const FRESH_MS = 1000;
const INTERVAL_MS = 10_000;
const ANSWER_WITHIN_MS = 5000;
const BEHIND_AFTER_MS = 30_000;
const RELAYER_SILENT_AFTER_MS = 90_000;
const STUCK_AFTER_MS = 120_000;
/** Charging continues during a problem with the chain, so a short one should raise no alarm. */
const UNHEALTHY_AFTER_MS = 600_000;
/** While the indexer works, it shows that the chain answers. So we ask only once in this many of its idle checks. */
const IDLE_POLLS_PER_HEAD = 40;
const OK: Check = { status: "ok" };

/** Returns the function that checks each part. It remembers for how long each has been failing. */
export function createHealthCheck(sources: HealthSources): () => Promise<Health> {
  const { store, client, confirmations, idlePollMs = 0, coin, loops, nowMs } = sources;
  const startedAtMs = nowMs();
  const failingSinceMs = new Map<string, number>();
  /** A block that the indexer has yet to reach, and since when. */
  let target = { block: -1, sinceMs: 0 };

  let lastHead = { block: 0, untilMs: 0 };

  async function readHead(): Promise<number> {
    if (performance.now() < lastHead.untilMs && loops.indexer.failure() === undefined) return lastHead.block;
    lastHead.untilMs = 0;
    const block = Number(await client.getBlockNumber());
    lastHead = { block, untilMs: performance.now() + IDLE_POLLS_PER_HEAD * idlePollMs };
    return block;
  }

  function statusOf(part: string, detail: string | undefined): Check {
    if (detail === undefined) {
      failingSinceMs.delete(part);
      return OK;
    }
    const sinceMs = failingSinceMs.get(part) ?? nowMs();
    failingSinceMs.set(part, sinceMs);
    return { status: nowMs() - sinceMs >= UNHEALTHY_AFTER_MS ? "unhealthy" : "degraded", detail };
  }

  async function indexer(head: number | undefined): Promise<Check> {
    if (head === undefined) return statusOf("indexer", loops.indexer.failure());
    const indexed = (await findIndexedBlocks(store.db, 1))[0]?.number ?? -1;
    const cursor = Math.max(indexed, (await getMeta(store.db, "checkedBlock")) ?? -1);
    if (cursor >= target.block) target = { block: head - confirmations, sinceMs: nowMs() };
    const lagBlocks = Math.max(0, head - confirmations - cursor);
    const isBehind = lagBlocks > 0 && nowMs() - target.sinceMs >= BEHIND_AFTER_MS + 2 * idlePollMs;
    return { ...statusOf("indexer", isBehind ? `${lagBlocks} blocks behind` : loops.indexer.failure()), lagBlocks };
  }

  async function relayer(): Promise<Check> {
    const gas = await getMeta(store.db, "gas");
    const ether = `the oracle has ${formatEther(gas?.balanceWei ?? 0n)} ${coin}`;
    if (gas?.state === "notOracle")
      return { status: "unhealthy", detail: "this server's key is no longer the contract's oracle" };
    if (gas?.state === "exhausted")
      return { status: "unhealthy", detail: `${ether}, so new orders, cards and schedules are refused` };

    let failure = loops.relayer.failure();
    if (gas?.state === "overCeiling") failure ??= `gas costs ${formatGwei(gas.feePerGasWei)} gwei, over the ceiling`;
    if (
      nowMs() - Math.max(gas?.checkedAtMs ?? 0, startedAtMs) >=
      RELAYER_SILENT_AFTER_MS + IDLE_POLLS_PER_GAS_CHECK * idlePollMs
    )
      failure ??= "no node is relaying";
    const stuck = (await findPendingAttempts(store.db)).find(
      ({ signedAtMs }) => nowMs() - signedAtMs >= STUCK_AFTER_MS,
    );
    if (stuck) failure ??= `the transaction with nonce ${stuck.nonce} is not being mined`;
    const check = statusOf("relayer", failure);
    return check.status === "ok" && gas?.state === "low"
      ? { status: "degraded", detail: `${ether}, which is running low` }
      : check;
  }

  return async () => {
    // A write, since a full disk still lets us read.
    const [written, head] = await Promise.all([
      tryProbe(() => store.write(({ db }) => setMeta(db, "checkedAtMs", nowMs()))),
      tryProbe(readHead),
    ]);
    const unknown: Check = { status: "degraded", detail: "unknown while the database does not answer" };
    const checkIfStored = async (check: () => Promise<Check>): Promise<Check> =>
      written.failure ? unknown : ((await tryProbe(check)).value ?? unknown);
    const isRedisUp = sources.isRedisUp();
    const clockFault = sources.clockFault();
    const checks: Record<string, Check> = {
      database: written.failure ? { status: "unhealthy", detail: written.failure } : OK,
      chain: statusOf("chain", head.failure),
      indexer: await checkIfStored(() => indexer(head.value)),
      relayer: await checkIfStored(relayer),
      clock: clockFault ? { status: "degraded", detail: clockFault } : OK,
      ...(isRedisUp !== undefined && {
        redis: isRedisUp ? OK : { status: "degraded", detail: "Redis cannot be reached, or refuses the password" },
      }),
    };
    return { status: worstOf(Object.values(checks)), checks };
  };
}

function worstOf(checks: Check[]): Check["status"] {
  return HEALTH_STATUSES.findLast((status) => checks.some((check) => check.status === status)) ?? "ok";
}

function tryProbe<Value>(probe: () => Promise<Value>): Promise<{ value?: Value; failure?: string }> {
  return withTimeout(probe, {
    timeout: ANSWER_WITHIN_MS,
    errorInstance: new Error("no answer within five seconds"),
  }).then(
    (value) => ({ value }),
    (error: unknown) => ({ failure: errorSummary(error) }),
  );
}

/** Logs and announces each change of a part's status. */
export function watchHealth(check: () => Promise<Health>, changes: Changes, logger: Logger) {
  let latest: { health: Promise<Health>; untilMs: number } | undefined;
  let known: string | undefined;

  /** At most a second old, so that the public route is cheap however often it is called. */
  function current(): Promise<Health> {
    if (latest && performance.now() < latest.untilMs) return latest.health;
    const entry = { health: check(), untilMs: Infinity };
    latest = entry;
    return entry.health.then(reportChange).finally(() => {
      entry.untilMs = performance.now() + FRESH_MS;
    });
  }

  function reportChange(health: Health): Health {
    const statuses = Object.values(health.checks)
      .map(({ status }) => status)
      .join();
    if (statuses === known) return health;
    if (known !== undefined || health.status !== "ok") {
      logger[health.status === "ok" ? "info" : "warn"]({ checks: health.checks }, `the server is ${health.status}`);
      changes.publish({ type: "health", id: health.status });
    }
    known = statuses;
    return health;
  }

  const loop = startLoop({
    name: "the health check",
    intervalMs: INTERVAL_MS,
    logger,
    step: () => current().then(() => false),
  });
  return { current, stop: loop.stop };
}
