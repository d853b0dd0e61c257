import type { Address } from "viem";
import { guards } from "../store/guards.ts";
import type { Tx } from "../store/store.ts";
import { type Caller, walletOf } from "./caller.ts";
import type { Services } from "./services.ts";

/** Runs a job on the caller's own cards, vehicles or schedules, after their earlier jobs have taken effect. */
export function writeForDriver<Result>(
  { store }: Services,
  caller: Caller,
  job: (tx: Tx, driver: Address) => Promise<Result>,
): Promise<Result> {
  const driver = walletOf(caller);
  return store.write((tx) => job(tx, driver), { guard: guards.wallet(driver) });
}
