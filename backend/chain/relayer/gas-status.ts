import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { settlementLoad } from "../../contract/calls.ts";
import { readDataFee, readSlotGas } from "../../contract/gas.ts";
import { type GasStatus, getMeta, setMeta } from "../../store/meta.ts";
import { countSessions } from "../../store/sessions/sessions.ts";
import type { RelayerContext } from "./context.ts";
import { feesToOffer, readFeeMarket } from "./fees.ts";

/** An idle oracle spends nothing, so its gas is checked only once in this many of the idle checks of the chain. */
export const IDLE_POLLS_PER_GAS_CHECK = 60;
/** The gas money of this many settlements is kept for the session that is about to start. */
const SPARE_SETTLEMENTS = 7;
/** The balance is low when it is under this many times the reserve. */
const LOW_WITHIN_RESERVES = 5n;

/** Stores whether the oracle is authorised and can afford new work, so that any node can refuse before a driver signs. */
export async function updateGasStatus(context: RelayerContext): Promise<GasStatus["state"]> {
  const { client, store, deployment, oracle, policy, logger } = context;
  const [market, balanceWei, contractOracle] = await Promise.all([
    readFeeMarket(client),
    client.getBalance(oracle),
    client.readContract({ address: deployment.contract, abi, functionName: "oracle" }),
  ]);
  const openSessions = await countSessions(store.db, ["authorizing", "starting", "charging", "held", "settling"]);
  const fees = feesToOffer(market, policy.feeCeilingWei);
  const { gas, dataBytes } = settlementLoad(await readSlotGas(client));
  const settlementWei = (fees?.maxFee ?? 0n) * gas + (await readDataFee(client, dataBytes));
  const reserve = settlementWei * BigInt(SPARE_SETTLEMENTS + openSessions);

  let state: GasStatus["state"] = "ok";
  if (contractOracle !== oracle.address) state = "notOracle";
  else if (!fees) state = "overCeiling";
  else if (balanceWei < reserve) state = "exhausted";
  else if (balanceWei < LOW_WITHIN_RESERVES * reserve) state = "low";

  const status = { state, balanceWei, feePerGasWei: fees?.maxFee ?? market.minimum, checkedAtMs: Date.now() };
  const before = await getMeta(store.db, "gas");
  if (state !== "ok" && state !== before?.state)
    logger.warn({ state, balanceWei: String(balanceWei) }, "the oracle needs attention");
  await store.write(({ db }) => setMeta(db, "gas", status));
  const hasChanged =
    state !== before?.state || balanceWei !== before.balanceWei || status.feePerGasWei !== before.feePerGasWei;
  if (hasChanged) context.onProgress?.();
  return state;
}
