import { randomBytes } from "node:crypto";
import { type Address, type Hex, toHex } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import type { Desk } from "../../contract/desk/desk.ts";
import { readSigningDomain, readStablecoinBalance } from "../../contract/desk/stablecoin.ts";
import { type Purchase, purchaseTypedData } from "../../contract/desk/typed-data.ts";
import { formatMoney, formatStablecoin, toChg, widen } from "../../domain/pricing/currency.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../oracle.ts";
import { toRelayable } from "../relayed/signatures.ts";
import { checkCanTrade, findRelayed, relayToDesk, requireDesk, requireSameDesk, signByTime } from "./checks.ts";

/**
 * The purchase that a wallet would sign and the CHG that it gives, or the cause for which it would be refused.
 * @param value In the stablecoin's base units.
 */
export async function preparePurchase(oracle: Oracle, from: Address, value: bigint) {
  const desk = requireDesk(oracle);
  await checkCanTrade(oracle, desk, from, "buy");
  const chg = await checkAmount(oracle, desk, { from, value });
  const nonce = toHex(randomBytes(32));
  const purchase = { from, to: desk.address, value, validAfter: 0n, validBefore: signByTime(oracle), nonce };
  return { typedData: await typedDataOf(oracle, desk, purchase), chg };
}

/** Relays a signed purchase, and returns the outbox item's id. */
export async function submitPurchase(oracle: Oracle, purchase: Purchase, given: Hex): Promise<string> {
  const { from } = purchase;
  const desk = requireSameDesk(oracle, purchase.to);
  const earlier = await findRelayed(oracle, from, "buy", purchase);
  if (earlier) return earlier;
  const fromBlock = Number(await oracle.client.getBlockNumber()) + 1;
  await checkAmount(oracle, desk, purchase);
  const typedData = await typedDataOf(oracle, desk, purchase);
  const relayable = await toRelayable(oracle, from, typedData, given, () => checkCanTrade(oracle, desk, from, "buy"));
  const stablecoin = desk.stablecoin.address;
  return relayToDesk(oracle, from, { kind: "buy", purchase, stablecoin, fromBlock, ...relayable });
}

async function typedDataOf({ client, deployment }: Oracle, { stablecoin }: Desk, purchase: Purchase) {
  return purchaseTypedData(await readSigningDomain(client, deployment.chainId, stablecoin.address), purchase);
}

/** Returns the CHG that it buys. A small purchase is worth our gas if it tops up a wallet that holds enough. */
async function checkAmount(
  { client, deployment, currency, minRelayedClaim }: Oracle,
  { address, stablecoin }: Desk,
  { from, value }: Pick<Purchase, "from" | "value">,
): Promise<bigint> {
  const [held, balance, forSale] = await Promise.all([
    readStablecoinBalance(client, stablecoin, from),
    client.readContract({ address: deployment.contract, abi, functionName: "balanceOf", args: [from] }),
    client.readContract({ address: deployment.contract, abi, functionName: "balanceOf", args: [address] }),
  ]);
  if (held < value) {
    const [has, needs] = [held, value].map((amount) => formatStablecoin(amount, stablecoin));
    const cause = `Too little ${stablecoin.symbol}: the wallet has ${has}, and this takes ${needs}.`;
    throw new Problem("conflict", "insufficientFunds", cause);
  }
  const chg = toChg(widen(value, stablecoin.decimals), currency);
  if (chg === 0n) throw new Problem("invalid", "amountTooSmall", "The amount is too small to buy anything.");
  if (chg > forSale)
    throw new Problem("conflict", "deskSoldOut", `The desk has only ${formatMoney(forSale, currency)} of CHG to sell.`);
  if (balance + chg >= minRelayedClaim) return chg;
  const least = formatMoney(minRelayedClaim, currency);
  throw new Problem("conflict", "amountTooSmall", `We pay the gas for purchases of ${least} or more.`);
}
