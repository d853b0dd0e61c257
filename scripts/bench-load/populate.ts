import { encodeFunctionData, type Hex } from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { stationKey } from "../../backend/contract/ids.ts";
import { topUpTypedData } from "../../backend/contract/typed-data.ts";
import { hashPassword } from "../../backend/ocpp/password.ts";
import { linkCard } from "../../backend/sessions/cards/registry.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import type { LocalNetwork } from "../../backend/simulator/local-network.ts";
import { BLANK_SETTINGS } from "../../backend/stations/settings.ts";
import { replaceAdmission } from "../../backend/store/chain/admissions.ts";
import { insertStation } from "../../backend/store/stations/stations.ts";
import {
  BUDGET,
  cardToken,
  driverAccount,
  PASSWORD,
  RATED_POWER_W,
  type Size,
  stationId,
  TARIFF,
} from "./participants.ts";

const CALLS_PER_BLOCK = 100;

/** Registers the stations, and gives the drivers their money, deposits and cards. */
export async function populate(network: LocalNetwork, size: Size): Promise<void> {
  const { app, chain, deployment, clock } = network;
  const owner = devAccount("stationOwner").address;
  const tariffId = await chain.createTariff(deployment.contract, TARIFF);
  const drivers = Array.from({ length: size.drivers }, (_, index) => driverAccount(index));
  const inUse = size.charging + size.starts;

  const admissions = Array.from({ length: inUse }, (_, index) => {
    const args = [stationKey(stationId(index)), owner, RATED_POWER_W, tariffId] as const;
    return encodeFunctionData({ abi, functionName: "admitStation", args });
  });
  await sendAll(network, "registrar", admissions);

  const amount = BUDGET * BigInt(2 * Math.ceil(inUse / size.drivers) + 1);
  const funding: Hex[] = [];
  for (const driver of drivers) {
    const deadline = Math.floor(clock.nowMs() / 1000) + 3600;
    const topUp = { driver: driver.address, amount, sessionCap: BUDGET, dailyCap: amount, deadline, nonce: 0n };
    const signature = await driver.signTypedData(topUpTypedData(deployment, topUp));
    funding.push(encodeFunctionData({ abi, functionName: "transfer", args: [driver.address, amount * 2n] }));
    funding.push(encodeFunctionData({ abi, functionName: "topUpDeposit", args: [topUp, signature] }));
  }
  await sendAll(network, "treasury", funding);
  await app.catchUp();

  // One hash serves all, but every login checks it anew.
  const settings = { ...BLANK_SETTINGS, passwordHash: await hashPassword(PASSWORD), setUpBy: owner };
  await app.services.store.write(async (tx) => {
    for (let index = 0; index < size.chargers; index++) {
      const id = stationId(index);
      const key = stationKey(id);
      await insertStation(tx.db, { ...settings, id, key, name: id, createdAtMs: clock.nowMs() });
      // The contract is never asked about an idle station, so only our view of the chain has it.
      const admission = { key, owner, ratedPowerW: RATED_POWER_W, tariffId, active: 1, suspended: 0 } as const;
      if (index >= inUse) await replaceAdmission(tx.db, key, admission);
    }
    for (const [first, { address }] of drivers.entries()) {
      for (let index = first; index < size.charging; index += size.drivers) {
        await linkCard(app.services, tx, address, { token: cardToken(index), kind: "rfid", name: "Card" });
      }
    }
  });
}

/** The chain signs for its own development accounts, which is many times faster than we can. */
async function sendAll(
  { chain, deployment }: LocalNetwork,
  role: "registrar" | "treasury",
  calls: Hex[],
): Promise<void> {
  const { control } = chain;
  const transaction = { from: devAccount(role).address, to: deployment.contract, gas: "0x3d090" };
  await control.setAutomine(false);
  for (const [index, data] of calls.entries()) {
    await control.request({ method: "eth_sendTransaction", params: [{ ...transaction, data }] } as never);
    if ((index + 1) % CALLS_PER_BLOCK === 0 || index === calls.length - 1) await control.mine({ blocks: 1 });
  }
  await control.setAutomine(true);
}
