import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { readAccount } from "../../contract/account.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { newSecret } from "../../platform/secrets.ts";
import { devAccount } from "../dev-keys.ts";
import { type LocalNetwork, ocppUrl } from "../local-network.ts";
import { connectVirtualCharger, type VirtualCharger } from "../virtual-charger/index.ts";
import { ratedPowerForW } from "./legs.ts";
import type { PlannedWave } from "./plan-waves.ts";
import type { SessionScript } from "./simulate-sessions.ts";

const CONNECTORS = 10;
/** Each orders one session at a time, so this many orders are under way at once. */
const DRIVERS = 25;

export type AssignedLeg = SessionScript & PlannedWave[number];

/** Gives each planned leg a connector and a driver who can afford it. The chargers are closed with `cleanup`. */
export async function assignLegs(
  network: LocalNetwork,
  waves: PlannedWave[],
  tariffId: number,
  cleanup: AsyncDisposableStack,
): Promise<AssignedLeg[]> {
  const ratedPowerW = waves.flat().reduce((most, leg) => Math.max(most, ratedPowerForW(leg)), 0);
  const drivers: SessionScript["driver"][] = [];
  const chargers: VirtualCharger[] = [];

  async function addCharger(id: string): Promise<VirtualCharger> {
    const password = newSecret();
    await network.addStation({ id, password, ratedPowerW, timeZone: "UTC", tariff: tariffId });
    const charger = await connectVirtualCharger({
      id,
      password,
      ratedPowerW,
      url: ocppUrl(network, id),
      version: chargers.length % 2 === 0 ? "1.6" : "2.0.1",
      connectors: CONNECTORS,
      clock: network.clock,
    });
    // One that connects as the replay is being stopped would otherwise reconnect for ever.
    if (cleanup.disposed) await charger.close();
    cleanup.defer(charger.close);
    return charger;
  }

  const scripts: AssignedLeg[] = [];
  for (const [place, leg] of waves.flatMap((wave) => [...wave.entries()])) {
    const station = Math.floor(place / CONNECTORS);
    const stationId = `REPLAY-${station + 1}`;
    const charger = chargers[station] ?? (await addCharger(stationId));
    const driver = drivers[place % DRIVERS] ?? privateKeyToAccount(generatePrivateKey());
    chargers[station] = charger;
    drivers[place % DRIVERS] = driver;
    scripts.push({ ...leg, driver, stationId, charger, connectorId: (place % CONNECTORS) + 1 });
  }
  await fundDrivers(network, scripts);
  return scripts;
}

async function fundDrivers(network: LocalNetwork, scripts: AssignedLeg[]): Promise<void> {
  const needs = [...Map.groupBy(scripts, ({ driver }) => driver.address)].map(([address, ofDriver]) => {
    let [spent, amount] = [0n, 0n];
    for (const wave of Map.groupBy(ofDriver, ({ startMs }) => startMs).values()) {
      const atPeak = wave.reduce((sum, { prepayment }) => sum + prepayment, spent);
      if (atPeak > amount) amount = atPeak;
      spent = wave.reduce((sum, { cost }) => sum + cost, spent);
    }
    return { address, amount };
  });

  const total = needs.reduce((sum, { amount }) => sum + amount, 0n);
  const treasury = devAccount("treasury").address;
  const { balance } = await readAccount(network.app.services.client, network.deployment.contract, treasury);
  if (total > balance) {
    throw new Error(
      `At this tariff the drivers need more than the ${formatAmount(balance)} CHG that there are to give. Check the price and --energy-unit.`,
    );
  }
  for (const { address, amount } of needs) await network.give(address, amount);
}
