import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import { sessionKeyOf } from "../../domain/sessions/session.ts";
import type { History } from "../history/read-history.ts";
import { type LocalNetwork, startLocalNetwork } from "../local-network.ts";
import { assignLegs } from "./assign-legs.ts";
import { type Leg, splitIntoLegs } from "./legs.ts";
import { planWaves } from "./plan-waves.ts";
import { readOutcome } from "./read-outcome.ts";
import { simulateSessions } from "./simulate-sessions.ts";

export interface ReplayOptions {
  tariff: Tariff;
  /** A preset's. Without it the tariff is created. */
  tariffId?: number;
  signal: AbortSignal;
  /** From 0 to 1. */
  onProgress(share: number): void;
}

export type Replay = Awaited<ReturnType<typeof replayLegs>>;

const BPS = 10_000n;
const STALLED_AFTER_MS = 180_000;

/** Replays a history on a temporary network, which is removed however the replay ends. */
export async function replayHistory({ sessions }: History, options: ReplayOptions): Promise<Replay> {
  const legs = sessions.flatMap(splitIntoLegs);
  await using cleanup = new AsyncDisposableStack();
  const directory = mkdtempSync(join(tmpdir(), "chargecoin-replay-"));
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  cleanup.defer(remove);
  // An uncaught error, such as a closed pipe's, skips the rest of the cleanup.
  process.once("exit", remove);
  cleanup.defer(() => void process.off("exit", remove));
  // A history may hold any number of empty sessions, and a few wallets start them all.
  const app = { maxAbandonedStarts: Infinity };
  const network = await startLocalNetwork({
    directory,
    resumable: false,
    port: 0,
    logger: pino({ level: "silent" }),
    app,
  });
  cleanup.defer(network.close);
  options.signal.throwIfAborted();

  const { promise: failed, reject } = Promise.withResolvers<never>();
  options.signal.addEventListener("abort", () => reject(options.signal.reason));
  void network.chainExited.then(() => reject(new Error("The embedded chain has stopped.")));
  const { changes, loops } = network.app.services;
  const stall = setTimeout(() => {
    const cause = loops.relayer.failure() ?? loops.indexer.failure() ?? "no session has moved for three minutes";
    reject(new Error(`The replay has stalled: ${cause}.`));
  }, STALLED_AFTER_MS).unref();
  cleanup.defer(changes.subscribe(() => stall.refresh()));
  cleanup.defer(() => clearTimeout(stall));

  return await Promise.race([replayLegs(network, legs, options, cleanup), failed]);
}

async function replayLegs(
  network: LocalNetwork,
  legs: Leg[],
  { tariff, tariffId, onProgress }: ReplayOptions,
  cleanup: AsyncDisposableStack,
) {
  const { deployment, chain, clock } = network;
  const { client } = network.app.services;
  const [pool, , dailyBudget, driverBps, stationBps] = await client.readContract({
    address: deployment.contract,
    abi,
    functionName: "getRewardPool",
  });
  const rewardBps = BigInt(driverBps + stationBps);
  const waves = planWaves(legs, { tariff, fullyRewardedCost: (dailyBudget * BPS) / rewardBps, nowMs: clock.nowMs() });
  const id = tariffId ?? (await chain.createTariff(deployment.contract, tariff));
  const scripts = await assignLegs(network, waves, id, cleanup);

  let steps = 0;
  const settled = await simulateSessions(network, scripts, () => onProgress(++steps / (2 * scripts.length)));
  const byLine = Map.groupBy(settled, ([{ line }]) => line);
  const keys = [...byLine.values()].map((ofLine) => ofLine.map(([, session]) => sessionKeyOf(session)));
  const outcome = await readOutcome(client, deployment, keys);

  // Each leg's two rewards are rounded down.
  const isLimited = outcome.rewards + 2n * BigInt(legs.length) < (outcome.paid * rewardBps) / BPS;
  const limit =
    outcome.rewards === pool
      ? `the reward pool of ${formatAmount(pool)} CHG would have run dry`
      : `on the busiest days the pool's budget of ${formatAmount(dailyBudget)} CHG a day would have run out`;
  return { outcome, notes: isLimited ? [`Rewards are below the full rate: ${limit}.`] : [] };
}
