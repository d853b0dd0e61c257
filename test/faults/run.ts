/*
 * A run passes only if:
 * - Each charge has exactly one settlement, with the meter's energy, the charger's time and an independently calculated
 *   cost. Each settlement has a charge, and each prepayment has ended once.
 * - Every acknowledged transaction message is in the database, unchanged.
 * - Every wallet's money adds up exactly, and the contract holds what it owes.
 * - Every receipt verifies, `reconcile` finds no difference, and no server crashed by itself.
 * - Every kind of session happened, and every kind of fault (unless --faults is too low).
 *
 * These outcomes are counted, but allowed:
 * - An order is refunded because it was cancelled, refused by the charger, or not started in five minutes. If its remote
 *   start was lost, even a cancelled order waits those five minutes.
 * - The contract skips an order, and no charge begins.
 * - A stop comes too late, so the bill is capped at the prepayment.
 * - A second charge on one order is refused.
 */
import { readEvents } from "../../backend/chain/read-events.ts";
import { injectFaults } from "./faults.ts";
import { judgeMoney } from "./judge-money.ts";
import { judgeByReconcile, judgeMessages, judgeReceipts } from "./judge-records.ts";
import { judgeSessions } from "./judge-sessions.ts";
import { ERRANDS, PROMISED } from "./promises.ts";
import { skipLongWaits } from "./rest.ts";
import { planVisits, runErrand, visit } from "./visits.ts";
import { until } from "./wait.ts";

const SAMPLE_EVERY_MS = 1000;

/**
 * Plays the sessions through the faults. A fault needs traffic to strike, and can spoil a session's plan, so sessions
 * are added until the last fault has struck and each promised outcome has been seen.
 */
export async function play(
  network,
  { seed, sessions, faults, playMinutes = Infinity },
  { tally, verdict, log, defer },
) {
  const { fleet, api } = network;
  const plans = planVisits(seed, 2 * sessions + 200);
  const errands = [];
  const unseen = new Set(PROMISED);
  const startMs = performance.now();
  let [begun, visitors, areFaultsOver, isOver] = [0, 0, false, false];
  const progress = () => Math.max(begun / sessions, (performance.now() - startMs) / (playMinutes * 60_000));

  const sampling = setInterval(() => {
    for (const { charger } of fleet.stations) charger.tick();
  }, SAMPLE_EVERY_MS);
  defer(() => clearInterval(sampling));

  async function serve(outlet) {
    visitors++;
    while ((progress() < 1 || !areFaultsOver || unseen.size > 0) && begun < plans.length) {
      const plan = plans[begun++];
      if (begun % 100 === 0) console.log(`${begun} sessions begun`);
      for (const outcome of await visit(api, outlet, plan)) unseen.delete(outcome);
      if (!plan.errand) continue;
      errands.push(runErrand(api, outlet, plan).then((isDone) => isDone && unseen.delete(ERRANDS[plan.errand])));
    }
    visitors--;
  }

  const schedule = { seed, count: faults, progress, isOver: () => isOver, tally, log };
  const onSkip = () => verdict.count("waits for a lost start, skipped by moving the clocks");
  const lines = fleet.stations.map(({ line }) => line);
  await Promise.all([
    injectFaults(schedule, { ...network, lines }).then(() => (areFaultsOver = true)),
    skipLongWaits(network, { countVisitors: () => visitors, isOver: () => isOver, onSkip }),
    Promise.all(fleet.outlets.map(serve)).then(() => (isOver = true)),
  ]);
  let areErrandsOver = false;
  Promise.all(errands).then(() => (areErrandsOver = true));
  await until("every claim and change of a deposit is answered", () => areErrandsOver);
  return begun;
}

export async function judge({ chain: { client }, deployment, fleet, db, api, env }, verdict) {
  const { contract, startBlock } = deployment;
  const events = await readEvents(client, contract, startBlock, Number(await client.getBlockNumber()));
  const chain = { client, contract, events };
  await judgeMoney(fleet, judgeSessions(fleet, events, verdict), chain, verdict);
  await judgeMessages(fleet, db, verdict);
  await judgeReceipts(api(env.OPERATOR_TOKEN), db, chain, verdict);
  await judgeByReconcile(env, verdict);
}
