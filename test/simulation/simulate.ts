/*
 * The violations that a run looks for:
 * - overcharged: a driver paid more than the true price, or than their limit.
 * - inexact: a bill is not exact, although no evidence was lost.
 * - silentLoss: an owner lost money, and the server shows no held, expired or unfunded session, unmatched stop, or order
 *   lost in a restore.
 * - notCutOff: a reachable charger ran for over three readings and one minute after the money ran out.
 * - stopMissed: a reachable charger ran for over two minutes after a person's stop.
 * - neighbourReset: a reset ended a wanted charge.
 * - restartLoop: a charger was restarted over three times in a row, with the server healthy.
 * - acceptedWithoutGas: a card was accepted while the oracle had no gas.
 * - neverEnded, connectorStuck: eight days later, a session is open or a connector cannot be sold.
 * - serverError: the API answered 500 while the disk was not full.
 *
 * Bills are compared as totals for each driver at each station. Each piece of lost evidence allows the price of the time
 * between two readings: two to four minutes, or up to ten for a paused vehicle whose charger reads only when asked. Lost
 * evidence is a missing or late reading, a missing status or stop, a reading that the server could not request, a false
 * or rounded meter value, an undated start or restart, a power cut, or a restore.
 *
 * These cases are allowed too:
 * - A charger that disobeys stops may run for two more readings and two more minutes.
 * - A card whose tap the server never saw may pay a lower price than it was shown. Between that tap and the start, the
 *   tariff only becomes wholly dearer or wholly cheaper. If its start was also queued without a time, its usage before the
 *   server heard is held, and does not count towards its cut-off.
 * - A charge whose energy appears in no message may go unpaid. It is counted as `neverHeardOf`.
 * - A charge need not be stopped while its start is queued behind a refused message, because it has no id yet.
 * - A charge that only a reset can end may continue while the neighbouring connector is in use or the disk is full.
 * - A restore, or a restart just after a full disk, can lose the record that the server closed a connector. The owner then
 *   reopens it after the alert.
 * - After a restore, owners set their recent power limits again, and earlier stop requests no longer count.
 */
import { DAY_MS, MINUTE_MS } from "../../backend/domain/time/units.ts";
import { seededRandom } from "../faults/random.ts";
import { judgeBills } from "./judge/bills.ts";
import { judgeEndings, judgeStops } from "./judge/endings.ts";
import { readRecords, readSettlements } from "./judge/records.ts";
import { digestOf, tellStory } from "./judge/story.ts";
import { reopenIfForgotten, visitors } from "./world/people.ts";
import { populate, refillSmallDeposit } from "./world/populate.ts";
import { startServer } from "./world/server.ts";
import { serverFaults } from "./world/server-faults.ts";
import { STATION_FAULTS } from "./world/station-faults.ts";
import { World } from "./world/world.ts";

const REFILL_EVERY_MINUTES = 30;
const LONGEST_VISIT_MS = 300 * MINUTE_MS;
/** Long enough for every hold to run out, then for every order to expire, and for an unfunded charge to be forgotten. */
const REST_MS = [15 * MINUTE_MS, 15 * MINUTE_MS, DAY_MS + 60 * MINUTE_MS, DAY_MS, 6 * DAY_MS];

/** Plays a world from its seed, with the server's files in `directory`, and judges it. */
export async function simulate(options, directory) {
  const world = new World(options);
  const stations = Math.min(200, Math.max(8, Math.ceil(options.sessions / 18)));
  world.server = await startServer(world, directory, options.postgres);
  try {
    await world.server.moveClock(world.nowMs);
    await populate(world, { stations, drivers: Math.max(30, Math.ceil((2 * options.sessions) / stations)) });
    await play(world);
    const { minute } = world;
    await rest(world);
    return { ...(await judge(world)), minutes: minute };
  } finally {
    await world.server.close();
  }
}

async function play(world) {
  const { server, chargers } = world;
  const faults = serverFaults(world, seededRandom(world.seed, "server"));
  const people = chargers.flatMap(({ outlets }) => outlets.map(visitors));
  await server.inTurn(chargers, (charger) => charger.tick());

  for (let isOver = false; !isOver; ) {
    await step(world, MINUTE_MS);
    const turns = await server.inTurn(people, (person) => person.next());
    await server.relay();
    const fault = await faults.next();
    if (world.wantsSessions()) await strikeStations(world);
    if (world.nowMs - world.visits.at(-1)?.arrivedAtMs > LONGEST_VISIT_MS) {
      const blocked = chargers.flatMap(({ outlets }) => outlets).filter((outlet) => !outlet.isFree());
      const endless = [
        ...world.visits.filter(({ leftAtMs }) => leftAtMs === undefined),
        ...blocked.map((outlet) => world.visits.findLast((visit) => visit.outlet === outlet)),
      ];
      throw new Error(`a visit never ends, or leaves its connector blocked:\n${tellStory(world, endless).join("\n")}`);
    }
    isOver = [fault, ...turns].every(({ done }) => done);
  }
}

/** Lets time pass, and then the server and the chargers do what has fallen due. */
async function step(world, lengthMs) {
  const { server, chargers } = world;
  await server.quiet();
  for (const { outlets } of chargers) for (const outlet of outlets) outlet.passMinute();
  await server.moveClock(world.nowMs + lengthMs);
  await server.catchUp();
  await server.inTurn(chargers, (charger) => charger.tick());
  await server.inTurn(
    chargers.flatMap(({ outlets }) => outlets),
    reopenIfForgotten,
  );
}

async function strikeStations(world) {
  await world.server.quiet();
  for (const charger of world.chargers) {
    for (const [kind, { chance, strike }] of Object.entries(STATION_FAULTS)) {
      if (!world.strikes(kind, charger.random, chance(charger))) continue;
      await strike(charger);
      await world.server.quiet();
    }
  }
  if (world.minute % REFILL_EVERY_MINUTES !== 0) return;
  for (const driver of world.drivers) if (driver.hasSmallDeposit) await refillSmallDeposit(world.server, driver);
}

/** The last faults end, and the days pass in which the server must finish every session by itself. */
async function rest(world) {
  const { server, chargers } = world;
  while (!chargers.every((charger) => charger.isReachable() && !charger.hasBacklog())) await step(world, MINUTE_MS);
  await server.inTurn(chargers, (charger) => charger.reportStatuses());
  for (const lengthMs of REST_MS) {
    for (const each of [lengthMs, 6 * MINUTE_MS]) {
      await step(world, each);
      await server.relay();
    }
  }
}

async function judge(world) {
  const { server } = world;
  world.records.push(await readRecords(server));
  const settlements = await readSettlements(server);
  const bills = judgeBills(world, settlements);
  judgeStops(world);
  await judgeEndings(world, settlements);
  const violations = world.violations.map(({ rule, detail, visits }) => ({
    rule,
    detail,
    story: tellStory(world, visits),
  }));
  return {
    seed: world.seed,
    sessions: world.sessions,
    faults: Object.values(world.faults).reduce((sum, count) => sum + count, 0),
    overcharged: violations.filter(({ rule }) => rule === "overcharged").length,
    violations,
    faultsByKind: world.faults,
    bills,
    digest: digestOf(world, settlements),
  };
}
