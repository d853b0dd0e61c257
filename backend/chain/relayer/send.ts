import { randomUUID } from "node:crypto";
import { formatEther, formatGwei, size } from "viem";
import { encodeCalls, gasBound, gasReserve, isDeskCall, type RelayedCall, targetOf } from "../../contract/calls.ts";
import { findSentByOther } from "../../contract/desk/calls.ts";
import { readDataFee, readSlotGas, USUAL_FEE_CAP_WEI } from "../../contract/gas.ts";
import { readRevert } from "../../contract/revert.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { areWaiting, findWaitingItems, type OutboxItem, updateOutboxItems } from "../../store/chain/outbox.ts";
import { type Attempt, FILLER, insertAttempt, isNoncePending } from "../../store/chain/transactions.ts";
import { guards } from "../../store/guards.ts";
import { broadcast, type Draft, draftOf, signAttempt } from "./attempts.ts";
import { MAX_BATCH_ITEMS, nextBatch, withinGas } from "./batching.ts";
import type { RelayerContext } from "./context.ts";
import { type FeeMarket, type Fees, feesToOffer, readFeeMarket } from "./fees.ts";
import { finishItems, idsOf, retryItems } from "./finish.ts";

/** Well under the 16 that a node keeps for any one sender. */
const MAX_IN_FLIGHT = 8;
const LOOKAHEAD_ITEMS = 4 * MAX_BATCH_ITEMS;
const FAILED_WITHOUT_DATA = /revert|out ?of ?gas|gas required exceeds/i;

/** Sends the next transaction, if one is due, and returns whether the queue has moved. `inFlight` has one attempt of each. */
export async function sendNext(context: RelayerContext, inFlight: Attempt[], minedCount: number): Promise<boolean> {
  const { client, policy, coin } = context;
  let nonce = minedCount;
  while (inFlight.some((attempt) => attempt.nonce === nonce)) nonce += 1;
  // Nothing behind a gap is mined until it is filled.
  const isGap = inFlight.some((attempt) => attempt.nonce > nonce);
  if (inFlight.length >= MAX_IN_FLIGHT && !isGap) return false;

  const due = await findDueItems(context, inFlight);
  if (due.length === 0 && !isGap) return false;

  const [market, balance, slotGas] = await Promise.all([
    readFeeMarket(client),
    client.getBalance(context.oracle),
    readSlotGas(client),
  ]);
  const fees = offerOrThrow(market, policy.feeCeilingWei);
  // A node refuses a batch whose whole fee is above its cap.
  const isFeeCapped = market.gasCap * fees.maxFee > USUAL_FEE_CAP_WEI;
  const items = withinGas(due, isFeeCapped ? USUAL_FEE_CAP_WEI / fees.maxFee : market.gasCap, slotGas);
  const content = await encodeItems(context, items, market.gasCap, slotGas);
  if (!content) return true;

  const draft: Draft = { ...content, batchId: randomUUID(), nonce, fees };
  const drafts = [draft, ...inFlight.map(draftOf)];
  const dataFee = await readDataFee(
    client,
    drafts.reduce((sum, { data = "0x" }) => sum + size(data), 0),
  );
  const needed = drafts.reduce((sum, each) => sum + each.gas * each.fees.maxFee, dataFee);
  if (needed > balance)
    throw new Error(
      `the oracle is out of gas money: it has ${formatEther(balance)} ${coin}, and needs ${formatEther(needed)}`,
    );

  const attempt = await signAttempt(context, draft);
  if (await persist(context, attempt, items)) await broadcast(context, attempt);
  return true;
}

/** The items of the next transaction. Empty if all should wait. */
export async function findDueItems(
  { store, clock, policy }: RelayerContext,
  inFlight: Attempt[],
): Promise<OutboxItem[]> {
  const waiting = await findWaitingItems(store.db, LOOKAHEAD_ITEMS);
  const kindsInFlight = inFlight.map(({ kind }) => kind);
  return nextBatch(waiting, { kindsInFlight, nowMs: clock.nowMs(), batchWaitMs: policy.batchWaitMs });
}

function offerOrThrow(market: FeeMarket, ceiling: bigint): Fees {
  const fees = feesToOffer(market, ceiling);
  if (fees) return fees;
  throw new Error(`gas costs ${formatGwei(market.minimum)} gwei, over the ceiling of ${formatGwei(ceiling)}`);
}

/** The transaction's data and gas. Undefined if the contract would refuse it: the items then fail or are retried. */
async function encodeItems(
  context: RelayerContext,
  items: OutboxItem[],
  gasCap: bigint,
  slotGas: bigint,
): Promise<Pick<Draft, "kind" | "to" | "data" | "gas"> | undefined> {
  const { client, store, deployment, oracle } = context;
  const account = oracle.address;
  const [call, ...others] = items.map((item) => item.call);
  if (!call)
    return { kind: FILLER, to: account, gas: await client.estimateGas({ account, to: account, prepare: false }) };

  const calls: [RelayedCall, ...RelayedCall[]] = [call, ...others];
  const data = encodeCalls(calls);
  const to = targetOf(call, deployment.contract);
  const fail = (error: string | undefined): Promise<undefined> =>
    store.write(
      async (tx) => {
        if (!(await areWaiting(tx.db, idsOf(items)))) return undefined;
        if (error) await finishItems(context, tx, items, { status: "failed", error });
        else await retryItems(context, tx, items, true);
        return undefined;
      },
      { guard: guards.relayer },
    );
  try {
    const estimate = await client.estimateGas({ account, to, data, prepare: false });
    // These two run code that their sender has chosen.
    const isOpenEnded = call.kind === "createWallet" || call.kind === "buy";
    if (isOpenEnded && estimate > gasBound(call, slotGas)) return fail("it takes too much gas");
    const gas = calls.reduce((sum, each) => sum + gasReserve(each, slotGas), estimate);
    return { kind: call.kind, to, data, gas: gas < gasCap ? gas : gasCap };
  } catch (error) {
    const revert = readRevert(error);
    // The items are valid, and another key will have to send them.
    if (revert?.name === "NotOracle") throw new Error(`${account} is no longer the contract's oracle`);
    if (!revert && !FAILED_WITHOUT_DATA.test(errorSummary(error))) throw error;
    const transactionHash = isDeskCall(call) ? await findSentByOther(client, call) : undefined;
    if (!transactionHash) return fail(revert?.explanation);
    await store.write((tx) => finishItems(context, tx, items, { status: "done", transactionHash }), {
      guard: guards.relayer,
    });
    return undefined;
  }
}

function persist({ store }: RelayerContext, attempt: Attempt, items: OutboxItem[]): Promise<boolean> {
  return store.write(
    async ({ db }) => {
      if (items.length > 0 && !(await areWaiting(db, idsOf(items)))) return false;
      // In the moment of a takeover, another node may have given the nonce to other items.
      if (await isNoncePending(db, attempt)) return false;
      await insertAttempt(db, attempt);
      await updateOutboxItems(db, idsOf(items), { status: "sent", batchId: attempt.batchId });
      return true;
    },
    { guard: guards.relayer },
  );
}
