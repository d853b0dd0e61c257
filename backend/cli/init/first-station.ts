import { type Address, encodeFunctionData, type LocalAccount, parseEventLogs } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { stationKey } from "../../contract/ids.ts";
import { FREE_TARIFF } from "../../domain/pricing/tariff.ts";
import type { Journal } from "../deploy/journal.ts";
import { takeStep } from "../deploy/steps.ts";
import { DRIVER_AMOUNT, type FirstStation } from "./plan.ts";

interface Parties {
  deployer: LocalAccount;
  registrar: LocalAccount;
  stationOwner: Address;
  driver?: Address;
}

/** The steps that the deploying key pays for. */
export function stationSteps({ driver }: { driver?: unknown }): string[] {
  return driver ? ["createTariff", "payDriver"] : ["createTariff"];
}

/** Admits the station at its price, and gives any driver CHG to try it with. */
export async function addFirstStation(
  journal: Journal,
  to: Address,
  { id, ratedPowerW, perKwh }: FirstStation,
  { deployer, registrar, stationOwner, driver }: Parties,
): Promise<void> {
  const { logs } = await takeStep(journal, { step: "createTariff", label: "Create the tariff" }, deployer, {
    to,
    data: encodeFunctionData({ abi, functionName: "createTariff", args: [{ ...FREE_TARIFF, perKwh }] }),
  });
  const [created] = parseEventLogs({ abi, eventName: "TariffCreated", logs });
  if (!created) throw new Error("the endpoint's receipt does not show the new tariff. Run this again");

  const args = [stationKey(id), stationOwner, ratedPowerW, created.args.tariffId] as const;
  await takeStep(journal, { step: "admitStation", label: "Admit the station" }, registrar, {
    to,
    data: encodeFunctionData({ abi, functionName: "admitStation", args }),
  });
  if (!driver) return;
  await takeStep(journal, { step: "payDriver", label: "Give the driver CHG" }, deployer, {
    to,
    data: encodeFunctionData({ abi, functionName: "transfer", args: [driver, DRIVER_AMOUNT] }),
  });
}
