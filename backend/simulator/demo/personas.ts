import { parseAmount } from "../../domain/pricing/amount.ts";
import { call } from "../../sdk/call.ts";
import { getAccount, linkCard, signIn, topUpDeposit } from "../../sdk/index.ts";
import type { Api } from "../../sdk/route-types.ts";
import { changeProfile, getProfile } from "../../store/accounts/profiles.ts";
import { type DevRole, devAccount } from "../dev-keys.ts";
import type { LocalNetwork } from "../local-network.ts";
import { GARAGE } from "./stations.ts";

/** The accounts that a visitor with no wallet can use. The operator holds the registrar's key. */
export const PERSONAS = [
  { role: "driver", name: "Demo driver", key: "driver" },
  { role: "owner", name: "Demo owner", key: "stationOwner" },
  { role: "operator", name: "Demo operator", key: "registrar" },
] as const satisfies { role: string; name: string; key: DevRole }[];

const DRIVER_FUNDS = parseAmount("1000");
const DEPOSIT = { amount: parseAmount("300"), sessionCap: parseAmount("100"), dailyCap: parseAmount("300") };

const VEHICLE = {
  name: "Demo hatchback",
  batteryWh: 60_000,
  maxAcPowerW: 11_000,
  maxDcPowerW: 150_000,
  ports: [{ macAddress: "02:DE:30:CA:2D:01", type: "CCS2" }],
  smartCharging: { enabled: true, targetPercent: 80, minimumPercent: 20, readyBy: "07:00", timeZone: GARAGE.timeZone },
} satisfies Api["POST /api/customer/vehicles"]["input"]["body"];
const HOME = {
  name: "Linden court",
  timeZone: GARAGE.timeZone,
  powerLimitW: GARAGE.ratedPowerW,
  stationIds: [GARAGE.id],
} satisfies Api["POST /api/owner/locations"]["input"]["body"];

/** Fills the demo driver's wallet up to 1,000 CHG. */
export async function fundDemoDriver(network: LocalNetwork): Promise<void> {
  const { address } = devAccount("driver");
  const missing = DRIVER_FUNDS - BigInt((await getAccount({ url: network.app.url }, address)).balance);
  if (missing > 0n) await network.give(address, missing);
}

/** Names them, and gives the driver a deposit, a card and a vehicle. Only once, so that what a visitor changes stays. */
export async function setUpPersonas(network: LocalNetwork): Promise<void> {
  const { store } = network.app.services;
  const driver = devAccount("driver");
  const profiles = await Promise.all(PERSONAS.map(({ key }) => getProfile(store.db, devAccount(key).address)));
  if (profiles.some(({ name }) => name !== null)) return;

  await store.write(async ({ db }) => {
    for (const { key, name } of PERSONAS) await changeProfile(db, devAccount(key).address, { name });
  });
  await fundDemoDriver(network);
  await network.give(driver.address, DEPOSIT.amount);
  const client = await signIn({ url: network.app.url }, driver);
  await topUpDeposit(client, driver, DEPOSIT);
  await linkCard(client, { name: "Demo card", token: "04DE30CA2D0001" });
  await call(client, "POST /api/customer/vehicles", { body: VEHICLE });
  await call(await signIn(client, devAccount("stationOwner")), "POST /api/owner/locations", { body: HOME });
}
