import type { PublicClient } from "viem";
import { explainFeeCap, type Load, readCostWei, readFees } from "../../contract/fees.ts";
import { warn } from "../terminal.ts";

/** The most that these transactions cost at the present fees. It warns if a node may refuse one for its fee. */
export async function priceLoads(client: PublicClient, loads: Load[], coin: string): Promise<bigint> {
  const largestGas = loads.reduce((largest, { gas }) => (gas > largest ? gas : largest), 1n);
  const warning = explainFeeCap(largestGas, await readFees(client, largestGas), coin);
  if (warning) warn(warning);
  const fees = await readFees(client);
  const costsWei = await Promise.all(loads.map((load) => readCostWei(client, load, fees)));
  return costsWei.reduce((sum, each) => sum + each, 0n);
}
