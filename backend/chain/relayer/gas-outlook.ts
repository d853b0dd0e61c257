import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { type GasOutlook, getMeta, setMeta } from "../../store/meta.ts";
import { countSessions } from "../../store/sessions/sessions.ts";
import type { RelayerContext } from "./context.ts";
import { offer, readMarket } from "./fees.ts";

const GAS_PER_SETTLEMENT = 150_000n;
/** For the session that is about to start. */
const SPARE_GAS = 1_000_000n;
const LOW_WITHIN_RESERVES = 5n;

/** Stores whether the oracle may and can afford to take new work, for every node to refuse it by before anyone signs. */
export async function renewGasOutlook(context: RelayerContext): Promise<void> {
  const { client, store, deployment, oracle, policy, logger } = context;
  const [market, balanceWei, appointed] = await Promise.all([
    readMarket(client),
    client.getBalance(oracle),
    client.readContract({ address: deployment.contract, abi, functionName: "oracle" }),
  ]);
  const openSessions = await countSessions(store.db, ["authorizing", "starting", "charging", "held", "settling"]);
  const fees = offer(market, policy.feeCeilingWei);
  const reserve = (fees?.most ?? 0n) * (SPARE_GAS + GAS_PER_SETTLEMENT * BigInt(openSessions));

  let state: GasOutlook["state"] = "ok";
  if (appointed !== oracle.address) state = "notOracle";
  else if (!fees) state = "overCeiling";
  else if (balanceWei < reserve) state = "exhausted";
  else if (balanceWei < LOW_WITHIN_RESERVES * reserve) state = "low";

  const outlook = { state, balanceWei, feePerGasWei: fees?.most ?? market.least, checkedAtMs: Date.now() };
  const before = await getMeta(store.db, "gas");
  if (state !== "ok" && state !== before?.state)
    logger.warn({ state, balanceWei: String(balanceWei) }, "the oracle needs attention");
  await store.write(({ db }) => setMeta(db, "gas", outlook));
  const isNews =
    state !== before?.state || balanceWei !== before.balanceWei || outlook.feePerGasWei !== before.feePerGasWei;
  if (isNews) context.onProgress?.();
}
