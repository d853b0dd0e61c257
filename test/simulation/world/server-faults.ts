import { DAY_MS, MINUTE_MS } from "../../../backend/domain/time/units.ts";
import { devAccount } from "../../../backend/simulator/dev-keys.ts";
import { readRecords } from "../judge/records.ts";
import { sendLimit } from "./station-faults.ts";

/* What can strike the server. Each is a generator, which yields to let a minute pass. */

function* wait(minutes) {
  for (let minute = 0; minute < minutes; minute++) yield;
}

async function restart({ server }) {
  await server.stop();
  await server.start();
}

export const SERVER_FAULTS = {
  async *restart(world) {
    await restart(world);
    yield;
  },

  /** It begins just after remote starts have been obeyed, whose transactions the server has not heard of. */
  async *outage(world, random) {
    for (const charger of world.chargers) charger.until.delayMs = world.nowMs + 2 * MINUTE_MS;
    yield;
    await world.server.stop();
    yield* wait(random.between(6, 12));
    await world.server.start();
  },

  async *restore(world, random) {
    const { server } = world;
    const backedUpAtMs = world.nowMs;
    const putBack = await server.backUp();
    world.hasBackup = true;
    yield* wait(random.between(8, 20));
    world.note("the backup is restored");
    world.records.push(await readRecords(server));
    await server.stop();
    await putBack();
    world.hasBackup = false;
    for (const visit of world.visits) {
      if (visit.leftAtMs < backedUpAtMs && visit.lastHeardAtMs <= backedUpAtMs) continue;
      visit.lose("a backup was restored");
      visit.stoppedBy = undefined;
      if (visit.token && visit.arrivedAtMs >= backedUpAtMs) visit.isTapUnknown = true;
      if (visit.heardAtMs > backedUpAtMs) visit.heardAtMs = undefined;
    }
    await server.start();
    for (const outlet of world.chargers.flatMap(({ outlets }) => outlets)) outlet.mayBeForgotten = outlet.isClosed;

    // The manual tells owners to set again what they changed after the backup.
    let changed = world.chargers.filter(({ limitChangedAtMs }) => limitChangedAtMs >= backedUpAtMs);
    while (changed.length > 0) {
      yield;
      for (const { outlets } of changed) outlets[0].visit?.lose("a restore lost the record of its limit");
      for (const charger of changed) if (charger.isOnline()) await sendLimit(charger);
      changed = changed.filter((charger) => !charger.isOnline());
    }
  },

  async *clockAhead(world, random) {
    world.clockErrorMs = 4 * DAY_MS;
    await world.server.catchUp();
    yield* wait(random.between(0, 2));
    world.clockErrorMs = 0;
  },

  async *clockBack(world, random) {
    world.clockErrorMs = -60 * MINUTE_MS;
    yield* wait(random.between(3, 10));
    world.clockErrorMs = 0;
  },

  async *diskFull({ server }, random) {
    await server.setDiskFull(true);
    yield* wait(random.between(15, 22));
    await server.setDiskFull(false);
  },

  /** The server reads its balance by real time, and when it starts. */
  async *noGas(world, random) {
    const { address } = devAccount("oracle");
    await world.server.setEther(address, 0);
    await restart(world);
    world.isOutOfGas = true;
    yield* wait(random.between(3, 6));
    await world.server.setEther(address, 10_000);
    await restart(world);
    world.isOutOfGas = false;
  },
};

/** One fault at a time, in shuffled rounds that each hold every kind. */
export async function* serverFaults(world, random) {
  const kinds = Object.keys(SERVER_FAULTS).filter((kind) => !world.without.includes(kind));
  while (kinds.length > 0) {
    for (const kind of random.deal(kinds, kinds.length)) {
      yield* wait(random.between(8, 20));
      if (!world.wantsSessions()) return;
      world.count(kind);
      world.note(`the server's fault begins: ${kind}`);
      yield* SERVER_FAULTS[kind](world, random);
      world.note(`the server's fault ends: ${kind}`);
    }
  }
}
