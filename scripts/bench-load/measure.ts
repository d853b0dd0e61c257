import { advance, type Figures, percentile, type Rig, type Side, untilSettled, withCpu } from "./rig.ts";

const READINGS_PER_ROUND = 10;
/** Gives every session half an hour of history, and the compilers time to warm up. */
const UNTIMED_ROUNDS = 3;

export interface Round {
  perSecond: number;
  cpuUs: number;
}

/** Boots every charger. The first tenth pays for what a server loads only once, and is not counted. */
export async function measureMemory({ size, product, bare }: Rig): Promise<Figures> {
  const first = Math.ceil(size.chargers / 10);
  async function kilobytesEach({ server, fleet }: Side): Promise<{ resident: number; heap: number }> {
    await fleet.call("boot", 0, first);
    const before = await server.call("memoryBytes");
    await fleet.call("boot", first, size.chargers);
    const after = await server.call("memoryBytes");
    const each = (kind: "resident" | "heap"): number => (after[kind] - before[kind]) / (size.chargers - first) / 1000;
    return { resident: each("resident"), heap: each("heap") };
  }
  const [ours, theirs] = await Promise.all([kilobytesEach(product), kilobytesEach(bare)]);
  return {
    memoryRatio: ours.resident / theirs.resident,
    memoryKb: ours.resident,
    bareMemoryKb: theirs.resident,
    heapKb: ours.heap,
    bareHeapKb: theirs.heap,
  };
}

export async function startCharging(rig: Rig, sides: Side[] = [rig.product, rig.bare]): Promise<void> {
  await Promise.all(sides.map(({ fleet }) => fleet.call("startCharging")));
  for (let round = 0; round < UNTIMED_ROUNDS; round++) await runRound(rig, sides);
}

/** The same minutes of readings for each server, one server after the other. */
export async function runRound(rig: Rig, sides: Side[]): Promise<Round[]> {
  await advance(rig, READINGS_PER_ROUND * 60);
  const rounds: Round[] = [];
  for (const side of sides) {
    const [{ messages, seconds }, cpuUs] = await withCpu(side, () =>
      side.fleet.call("sendReadings", READINGS_PER_ROUND),
    );
    rounds.push({ perSecond: messages / seconds, cpuUs: cpuUs / messages });
  }
  return rounds;
}

/**
 * Short rounds in turn give both servers the same machine load. Every round counts, a slow one included. Then every
 * charge stops, and the time for its final bill is added to that of its timed readings. New charges then begin.
 */
export async function measureMeterValues(rig: Rig, count: number): Promise<Figures> {
  const sides = [rig.product, rig.bare];
  const rounds: Round[][] = [];
  while (rounds.length < count) rounds.push(await runRound(rig, sides));
  const readings = count * READINGS_PER_ROUND * rig.size.charging;
  async function withFinalBills(side: Side, alone: Round): Promise<Round> {
    const [seconds, cpuUs] = await withCpu(side, () => side.fleet.call("stopCharging", rig.size.charging));
    return { perSecond: 1 / (1 / alone.perSecond + seconds / readings), cpuUs: alone.cpuUs + cpuUs / readings };
  }

  await rig.product.server.call("setMining", false);
  const ourReadings = overall(rounds.flatMap(([round]) => round ?? []));
  const theirReadings = overall(rounds.flatMap(([, round]) => round ?? []));
  const theirs = await withFinalBills(rig.bare, theirReadings);
  const ours = await withFinalBills(rig.product, ourReadings);
  await rig.product.server.call("setMining", true);
  await untilSettled(rig);
  await startCharging(rig);
  return {
    meterRatio: ours.perSecond / theirs.perSecond,
    meterRatioBeforeBills: ourReadings.perSecond / theirReadings.perSecond,
    meterPerSecond: ours.perSecond,
    bareMeterPerSecond: theirs.perSecond,
    meterCpuUs: ours.cpuUs,
    bareMeterCpuUs: theirs.cpuUs,
  };
}

export function overall(rounds: Round[]): Round {
  const mean = (of: (round: Round) => number): number => rounds.reduce((sum, it) => sum + of(it), 0) / rounds.length;
  return { perSecond: 1 / mean(({ perSecond }) => 1 / perSecond), cpuUs: mean(({ cpuUs }) => cpuUs) };
}

export async function measureLatency(rig: Rig): Promise<Figures> {
  await advance(rig, 10);
  const { startsMs, tapsMs } = await rig.product.fleet.call("underOrdinaryLoad");
  await untilSettled(rig);
  return {
    startP50Ms: percentile(startsMs, 50),
    startP99Ms: percentile(startsMs, 99),
    authorizeP50Ms: percentile(tapsMs, 50),
    authorizeP99Ms: percentile(tapsMs, 99),
  };
}
