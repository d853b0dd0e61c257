import { type Address, type Hex, isErc6492Signature } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { readAccount } from "../../contract/account.ts";
import { quoteCashOut } from "../../contract/desk/desk.ts";
import { type CashOut, cashOutTypedData } from "../../contract/desk/typed-data.ts";
import { formatMoney } from "../../domain/pricing/currency.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../oracle.ts";
import { OWN_WALLET } from "../relayed/allowance.ts";
import { awaitRelay } from "../relayed/await-relay.ts";
import { relayClaim } from "../relayed/claims.ts";
import { findKeySignature } from "../relayed/signatures.ts";
import { checkCanTrade, findRelayed, relayToDesk, requireDesk, requireSameDesk, signByTime } from "./checks.ts";

/**
 * The cash-out that a wallet would sign and what it pays, or the cause for which it would be refused.
 * @param chg By default all that the wallet holds, and that we would claim for it.
 */
export async function prepareCashOut(oracle: Oracle, owner: Address, chg?: bigint) {
  const { client, deployment } = oracle;
  const desk = requireDesk(oracle);
  await checkCanTrade(oracle, desk, owner, "cashOut");
  const { value } = await checkAmount(oracle, owner, chg);
  const [nonce, proceeds] = await Promise.all([readNonce(oracle, owner), quoteCashOut(client, desk, owner, value)]);
  if (proceeds.paid === 0n) throw new Problem("conflict", "amountTooSmall", "There is too little to pay anything out.");
  const cashOut = { owner, spender: desk.address, value, nonce, deadline: signByTime(oracle) };
  return {
    typedData: cashOutTypedData(deployment, cashOut),
    ...proceeds,
    takesPermit: await takesPermit(oracle, owner),
  };
}

/** Relays a signed cash-out, after a claim if it needs one. Returns the outbox item's id. */
export async function submitCashOut(oracle: Oracle, cashOut: CashOut, given: Hex): Promise<string> {
  const { owner } = cashOut;
  requireSameDesk(oracle, cashOut.spender);
  const signature = await findKeySignature(owner, cashOutTypedData(oracle.deployment, cashOut), given);
  if (!signature) throw await explainBadSignature(oracle, owner, given);
  const earlier = await findRelayed(oracle, owner, "cashOut", cashOut);
  if (earlier) return earlier;

  const fromBlock = Number(await oracle.client.getBlockNumber()) + 1;
  const { needsClaim } = await checkAmount(oracle, owner, cashOut.value);
  if (needsClaim) await claimFirst(oracle, cashOut);
  return relayToDesk(oracle, owner, { kind: "cashOut", cashOut, signature, fromBlock });
}

/** A permit is public once it is sent, so only one that is still good may cost us a claim. */
async function claimFirst(oracle: Oracle, { owner, nonce, deadline }: CashOut): Promise<void> {
  if (nonce !== (await readNonce(oracle, owner)) || deadline * 1000n < oracle.clock.nowMs())
    throw new Problem("conflict", "invalidPermit", "The permit is too old, or has been used already.");
  const failure = await awaitRelay(oracle, await relayClaim(oracle, owner), "indexed");
  // If someone else has claimed it for the wallet, the cash-out can still go on.
  if (failure) oracle.logger.warn({ owner, cause: failure }, "the claim before a cash-out failed");
}

async function checkAmount(
  { client, deployment, currency, minRelayedClaim }: Oracle,
  owner: Address,
  wanted: bigint | undefined,
): Promise<{ value: bigint; needsClaim: boolean }> {
  const { balance, earnings, rewards } = await readAccount(client, deployment.contract, owner);
  const most = balance + (earnings + rewards >= minRelayedClaim ? earnings + rewards : 0n);
  const value = wanted ?? most;
  if (value > most)
    throw new Problem(
      "conflict",
      "insufficientFunds",
      `${formatMoney(most, currency)} can be cashed out, and no more.`,
    );
  if (balance + earnings + rewards === 0n)
    throw new Problem(
      "conflict",
      "insufficientFunds",
      "There is nothing to cash out. A deposit must be withdrawn first.",
    );
  if (most === 0n) {
    const rule = `We pay the gas for claims of ${formatMoney(minRelayedClaim, currency)} or more`;
    const cause = `Only ${formatMoney(earnings + rewards, currency)} is left, and must be claimed first. ${rule}.`;
    throw new Problem("conflict", "amountTooSmall", `${cause} ${OWN_WALLET}`);
  }
  // What is left of a prepayment may be little, and must not be stranded.
  if (value > 0n && (value >= minRelayedClaim || value === most)) return { value, needsClaim: value > balance };
  const rule = `We pay the gas for cash-outs of ${formatMoney(minRelayedClaim, currency)} or more`;
  throw new Problem("conflict", "amountTooSmall", `${rule}, and for emptying a wallet. ${OWN_WALLET}`);
}

function readNonce({ client, deployment }: Oracle, owner: Address): Promise<bigint> {
  return client.readContract({ address: deployment.contract, abi, functionName: "nonces", args: [owner] });
}

/** False for a smart wallet. An account that has only delegated to code (EIP-7702) still has its key. */
async function takesPermit({ client }: Oracle, owner: Address): Promise<boolean> {
  return (await client.getCode({ address: owner }))?.startsWith("0xef0100") ?? true;
}

async function explainBadSignature(oracle: Oracle, owner: Address, given: Hex): Promise<Problem> {
  if (!isErc6492Signature(given) && (await takesPermit(oracle, owner)))
    return new Problem("invalid", "badSignature", "Refused: the signature is not the wallet's.");
  const cause = "CHG's permit takes only a key's signature, so a smart wallet must send its cash-out itself.";
  return new Problem("conflict", "permitNeedsKey", cause);
}
