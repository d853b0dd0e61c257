import { readEvents } from "../../backend/chain/read-events.ts";
import { findIndexedBlocks } from "../../backend/store/chain-log.ts";
import { injectFaults } from "./faults.ts";
import { judgeMoney } from "./judge-money.ts";
import { judgeByReconcile, judgeMessages, judgeReceipts } from "./judge-records.ts";
import { judgeSessions } from "./judge-sessions.ts";
import { planVisits, runErrand, visit } from "./visits.ts";
import { until } from "./wait.ts";

const SAMPLE_EVERY_MS = 1000;
const OPEN = ["authorizing", "starting", "charging", "held", "settling"];

/** Plays the sessions through the faults. A fault needs traffic to strike, so sessions are added until the last has. */
export async function play(network, { seed, sessions, faults }, { tally, log, defer }) {
  const { fleet, api } = network;
  const plans = planVisits(seed, 2 * sessions + 100);
  const errands = [];
  let [begun, areFaultsOver, isOver] = [0, false, false];

  const sampling = setInterval(() => {
    for (const { charger } of fleet.stations) charger.tick();
  }, SAMPLE_EVERY_MS);
  defer(() => clearInterval(sampling));

  async function serve(outlet) {
    while (begun < sessions || (!areFaultsOver && begun < plans.length)) {
      const plan = plans[begun++];
      if (begun % 100 === 0) console.log(`${begun} sessions begun`);
      await visit(api, outlet, plan);
      if (plan.errand) errands.push(runErrand(api, outlet, plan));
    }
  }

  const schedule = { seed, count: faults, progress: () => begun / sessions, isOver: () => isOver, tally, log };
  const lines = fleet.stations.map(({ line }) => line);
  await Promise.all([
    injectFaults(schedule, { ...network, lines }).then(() => (areFaultsOver = true)),
    Promise.all(fleet.outlets.map(serve)).then(() => (isOver = true)),
  ]);
  let areErrandsOver = false;
  Promise.all(errands).then(() => (areErrandsOver = true));
  await until("every claim and change of a deposit is answered", () => areErrandsOver);
  return begun;
}

/** Waits until the backend has read the chain as it now is, and has nothing left to do. */
export async function comeToRest({ chain, db, fleet, servers }) {
  const head = Number(await chain.client.getBlockNumber());
  let left;
  async function isAtRest() {
    const [cursor] = await findIndexedBlocks(db, 1);
    const sessions = db.selectFrom("sessions").select(["id", "key", "status", "control"]).where("status", "in", OPEN);
    const outbox = db.selectFrom("outbox").select(["kind", "status"]).where("status", "in", ["waiting", "sent"]);
    const attempts = db
      .selectFrom("transactions")
      .select(["nonce", "status"])
      .where("status", "in", ["pending", "mined"]);
    left = [...(await sessions.execute()), ...(await outbox.execute()), ...(await attempts.execute())];
    const haveStopped = fleet.stations.every(({ line }) => line.logbook.charges.every(({ stop }) => stop));
    return cursor?.number > head && left.length === 0 && haveStopped && servers.every(({ url }) => url);
  }
  await until(() => `the backend comes to rest; left: ${JSON.stringify(left.slice(0, 10))}`, isAtRest, 300);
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
