import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { parseAmount } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import { NO_USAGE } from "../../domain/pricing/tariff.ts";
import type { Signer } from "../../sdk/client.ts";
import { getStation } from "../../stations/settings.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { devAccount } from "../dev-keys.ts";
import type { SessionScript } from "../replay/simulate-sessions.ts";
import { advanceTo, simulateSessions } from "../replay/simulate-sessions.ts";
import { FAILURES_MS, simulateFailures } from "./failures.ts";
import { type PlannedCharge, planHistory } from "./history-plan.ts";
import type { Demo } from "./index.ts";
import { fundDemoDriver } from "./personas.ts";

const OTHER_DRIVERS = 4;
const OTHER_DRIVERS_FUNDS = parseAmount("10000");
const ROUND_AMOUNT = parseAmount("10");
const SPARE_SECONDS = 600;
/** Long enough for a charge that an interrupted run left open to be over. */
const RECOVERY_SECONDS = 3600;

interface Options {
  signal: AbortSignal;
  /** From 0 to 1. */
  onProgress(share: number): void;
}

/**
 * Fills what is left of the time until `untilMs` with charges, each signed, metered and settled as any other.
 * Resolves with their number. If it is stopped, the next run goes on from there.
 */
export async function simulateHistory(demo: Demo, untilMs: number, { signal, onProgress }: Options): Promise<number> {
  const { network, fleet } = demo;
  await fleet.advance(RECOVERY_SECONDS);
  const ahead = planHistory(untilMs).filter(({ startMs }) => startMs > network.clock.nowMs());
  const others = Array.from({ length: OTHER_DRIVERS }, () => privateKeyToAccount(generatePrivateKey()));
  for (const { address } of others) await network.give(address, OTHER_DRIVERS_FUNDS);

  await fundDemoDriver(network);
  const persona = devAccount("driver");
  let [count, personaPaid] = [0, 0n];
  for (const wave of Map.groupBy(ahead, ({ startMs }) => startMs).values()) {
    if (signal.aborted) return count;
    const longestSeconds = Math.max(...wave.map(({ durationSeconds }) => durationSeconds));
    const scripts = wave.map((charge, index) => {
      const turn = (count + index) % (OTHER_DRIVERS + 1);
      // The demo driver leaves the stations that bill by the minute to the others, and so never runs out of CHG.
      const isPersona = turn < 2 && ["HARBOUR", "MARKET", "GARAGE"].includes(charge.stationId);
      return scriptFor(demo, charge, isPersona ? persona : (others[turn % OTHER_DRIVERS] as Signer), longestSeconds);
    });
    for (const { driver, cost } of (await simulateSessions(network, await Promise.all(scripts))).values()) {
      if (driver === persona.address) personaPaid += cost;
    }
    count += wave.length;
    onProgress(count / (ahead.length + 1));
  }
  await network.give(persona.address, personaPaid);

  await advanceTo(network, untilMs - FAILURES_MS);
  if (network.clock.nowMs() < untilMs - FAILURES_MS / 2) await simulateFailures(demo, others);
  return count;
}

/** A session counts as running until its stop arrives, so its prepayment must last as long as its whole wave. */
async function scriptFor(
  { network, fleet }: Demo,
  charge: PlannedCharge,
  driver: Signer,
  seconds: number,
): Promise<SessionScript> {
  const { db } = network.app.services.store;
  const tariff = await getTariff(db, (await getStation(db, charge.stationId)).tariffId);
  const most = price(tariff, { ...NO_USAGE, energyWh: charge.energyWh, chargingSeconds: seconds + SPARE_SECONDS });
  const prepayment = (most / ROUND_AMOUNT + 2n) * ROUND_AMOUNT;
  return { ...charge, driver, prepayment, charger: fleet.charger(charge.stationId) };
}
