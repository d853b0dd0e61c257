import type { PublicClient } from "viem";
import { settlementLoad } from "../../contract/calls.ts";
import { callLoad } from "../../contract/deploy.ts";
import { readCostWei, readFees } from "../../contract/fees.ts";
import { readSlotGas } from "../../contract/gas.ts";

/** How many calls a role's key is given the gas for. */
const CALLS_PER_ROLE = 10n;
/** A start takes about as much as a settlement. */
const LOADS_PER_SESSION = 2n;

/** What the oracle, and each other role, is given for gas at the present fees. */
export async function readFunding(
  client: PublicClient,
  sessions: number,
): Promise<{ oracleWei: bigint; roleWei: bigint }> {
  const [fees, slotGas] = await Promise.all([readFees(client), readSlotGas(client)]);
  return {
    oracleWei: BigInt(sessions) * LOADS_PER_SESSION * (await readCostWei(client, settlementLoad(slotGas), fees)),
    roleWei: CALLS_PER_ROLE * (await readCostWei(client, callLoad(slotGas), fees)),
  };
}
