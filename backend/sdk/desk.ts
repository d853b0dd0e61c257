import type { Address, Hex } from "viem";
import type { RelayView } from "../api/routes/customer/accounts.ts";
import type { DeskView } from "../api/routes/desk.ts";
import type { SessionView } from "../api/schemas/session.ts";
import { cashOutTypedData, purchaseTypedData } from "../contract/desk/typed-data.ts";
import { stablecoinFor } from "../domain/pricing/currency.ts";
import { call } from "./call.ts";
import { ApiError, type Client, type Signer, sdkError } from "./client.ts";
import { getAccount, getNetwork } from "./reads.ts";
import { waitForRelay } from "./relayed.ts";
import { type SessionRequest, startSession } from "./start-session.ts";

const REPEAT_AFTER_MS = [250, 1000, 4000];

/* None needs a sign-in or ETH: the signature is the credential. */

/** Fails with the code `noDesk` on a network that has none. */
export function getDesk(client: Client): Promise<DeskView> {
  return call(client, "GET /api/desk");
}

/**
 * Buys CHG with one signature, and resolves once it is in the wallet.
 * @param amount What to pay, in the stablecoin's base units.
 */
export async function buy(
  client: Client,
  signer: Signer,
  amount: bigint,
): Promise<{ chg: bigint; transactionHash: Hex }> {
  const quote = await call(client, "POST /api/desk/purchases/quotes", { body: { wallet: signer.address, amount } });
  const { domain, message: quoted } = quote.typedData;
  const message = {
    from: signer.address,
    to: quoted.to as Address,
    value: amount,
    validAfter: 0n,
    validBefore: BigInt(quoted.validBefore),
    nonce: quoted.nonce as Hex,
  };
  const token = { ...domain, verifyingContract: domain.verifyingContract as Address };
  const signature = await signer.signTypedData(purchaseTypedData(token, message));
  const relay = await submit(() => call(client, "POST /api/desk/purchases", { body: { message, signature } }));
  return { chg: BigInt(quote.chg), transactionHash: await waitForRelay(client, relay) };
}

/**
 * Cashes out with one signature, after claiming earnings and rewards if the amount needs them.
 * `paid` and `fee` are in the stablecoin's base units.
 * @param amount In base units of CHG. By default all that the wallet holds and can claim.
 */
export async function cashOut(
  client: Client,
  signer: Signer,
  amount?: bigint,
): Promise<{ chg: bigint; paid: bigint; fee: bigint; transactionHash: Hex }> {
  const quote = await call(client, "POST /api/desk/cash-outs/quotes", { body: { wallet: signer.address, amount } });
  if (!quote.takesPermit) throw sdkError(409, "permitNeedsKey", "A smart wallet must send its cash-out itself.");
  const { domain, message: quoted } = quote.typedData;
  const message = {
    owner: signer.address,
    spender: quoted.spender as Address,
    value: amount ?? BigInt(quoted.value),
    nonce: BigInt(quoted.nonce),
    deadline: BigInt(quoted.deadline),
  };
  const deployment = { chainId: domain.chainId, contract: domain.verifyingContract as Address };
  const signature = await signer.signTypedData(cashOutTypedData(deployment, message));
  const relay = await submit(() => call(client, "POST /api/desk/cash-outs", { body: { message, signature } }));
  const transactionHash = await waitForRelay(client, relay);
  return { chg: message.value, paid: BigInt(quote.paid), fee: BigInt(quote.fee), transactionHash };
}

/** Buys what the wallet lacks of this much CHG, if the network has a desk. Resolves with what it has bought. */
export async function buyMissing(client: Client, signer: Signer, chg: bigint): Promise<Bought | undefined> {
  const [{ desk }, { balance }] = await Promise.all([getNetwork(client), getAccount(client, signer.address)]);
  const missing = chg - BigInt(balance);
  return desk && missing > 0n ? buy(client, signer, stablecoinFor(missing, BigInt(desk.price))) : undefined;
}

type Bought = Awaited<ReturnType<typeof buy>>;

/**
 * Like `startSession`, for a wallet that may hold the stablecoin in place of CHG. What is missing is bought first, with
 * a second signature, and only if nothing else stands in the way of the charge.
 */
export async function buyAndStartSession(
  client: Client,
  signer: Signer,
  request: SessionRequest,
  onBought?: (bought: Bought) => void,
): Promise<SessionView & { token: string }> {
  try {
    return await startSession(client, signer, request);
  } catch (error) {
    const isShort = error instanceof ApiError && error.code === "insufficientFunds";
    const bought = isShort && (await buyMissing(client, signer, request.prepayment));
    if (!bought) throw error;
    onBought?.(bought);
    return startSession(client, signer, request);
  }
}

/** A lost answer is asked for with the same signature, which counts once. A new one would pay a second time. */
async function submit(post: () => Promise<RelayView>): Promise<RelayView> {
  for (let tries = 0; ; tries++) {
    try {
      return await post();
    } catch (cause) {
      const isUnanswered = cause instanceof ApiError && ["unreachable", "unexpectedReply"].includes(cause.code);
      // A refusal of a repeat does not show that the first was refused.
      if (!isUnanswered && tries === 0) throw cause;
      const waitMs = REPEAT_AFTER_MS[tries];
      const advice = "The server did not answer, and may have sent it. Look at your balance before you try again.";
      if (waitMs === undefined) throw sdkError(0, "outcomeUnknown", advice, { cause });
      await new Promise((resolve) => setTimeout(resolve, waitMs));
    }
  }
}
