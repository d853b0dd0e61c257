import type { Address } from "viem";
import type { Tariff } from "../../domain/pricing/tariff.ts";
import { Problem } from "../../platform/problem.ts";
import { findTariffId } from "../../store/chain/tariffs.ts";
import { guards } from "../../store/guards.ts";
import type { Oracle } from "../oracle.ts";
import { relayWithinAllowance } from "./allowance.ts";
import { awaitRelay } from "./await-relay.ts";

/** The id of this tariff on the chain. If it has none, the oracle creates it, within the station owner's allowance. */
export async function publishTariff(oracle: Oracle, owner: Address, tariff: Tariff): Promise<number> {
  const { store, clock } = oracle;
  const known = await findTariffId(store.db, tariff);
  if (known !== null) return known;

  const call = { kind: "createTariff", tariff } as const;
  const id = await store.write((tx) => relayWithinAllowance(oracle, tx, owner, call, clock.nowMs()), {
    guard: guards.wallet(owner),
  });
  const failure = await awaitRelay(oracle, id, "indexed");
  const created = await findTariffId(store.db, tariff);
  if (created !== null) return created;
  throw new Problem("conflict", "tariffNotCreated", `The tariff could not be created: ${failure ?? "try again"}.`);
}
