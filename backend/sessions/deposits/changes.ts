import type { Hex } from "viem";
import { type DepositChange, topUpTypedData, withdrawalTypedData } from "../../contract/typed-data.ts";
import { formatMoney } from "../../domain/pricing/currency.ts";
import { capsCover, sum, withdrawable } from "../../domain/pricing/deposit.ts";
import { Problem } from "../../platform/problem.ts";
import { getDeposit } from "../../store/chain/deposits.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import type { Oracle } from "../oracle.ts";
import { relayWithinAllowance } from "../relayed/allowance.ts";
import { chooseNonce } from "../relayed/nonces.ts";
import { dryRun, SIGN_WITHIN_SECONDS } from "../relayed/preflight.ts";
import { toRelayable } from "../relayed/signatures.ts";
import { readFunds } from "./funds.ts";

export type DepositAction = "topUp" | "withdraw";

/** Caps that are left out stay as they are. */
export type DepositChangeRequest = Pick<DepositChange, "driver" | "amount"> &
  Partial<Pick<DepositChange, "sessionCap" | "dailyCap">>;

export const DEPOSIT_TYPED_DATA = { topUp: topUpTypedData, withdraw: withdrawalTypedData };

/** The change that a driver would sign, or the cause for which it would be refused. */
export async function prepareDepositChange(
  oracle: Oracle,
  action: DepositAction,
  request: DepositChangeRequest,
): Promise<DepositChange> {
  const { deposit } = await readFunds(oracle.store.db, request.driver);
  const { driver, amount, sessionCap = deposit.sessionCap, dailyCap = deposit.dailyCap } = request;
  const deadline = Math.floor(oracle.clock.nowMs() / 1000) + SIGN_WITHIN_SECONDS;
  const change = { driver, amount, sessionCap, dailyCap, deadline, nonce: await chooseNonce(oracle, driver) };

  if (action === "withdraw") await checkWithdrawal(oracle, oracle.store.db, change);
  else if (sessionCap === 0n || dailyCap === 0n) {
    throw new Problem("invalid", "capsNeeded", "A deposit needs a cap per session and per day, above zero.");
  } else if (deposit.balance > 0n && (sessionCap < deposit.sessionCap || dailyCap < deposit.dailyCap)) {
    throw new Problem(
      "invalid",
      "capLoweredWithoutNotice",
      "A top-up cannot lower a cap. A withdrawal can, even one of nothing.",
    );
  }
  await checkWorthGas(oracle, oracle.store.db, action, change);
  return change;
}

/** Relays a signed change, and returns the outbox item's id. To relay a withdrawal is to agree to it. */
export async function submitDepositChange(
  oracle: Oracle,
  kind: DepositAction,
  change: DepositChange,
  given: Hex,
): Promise<string> {
  const checkTerms = async (db: Db): Promise<void> => {
    if (kind === "withdraw") await checkWithdrawal(oracle, db, change);
    await checkWorthGas(oracle, db, kind, change);
  };
  const typedData = DEPOSIT_TYPED_DATA[kind](oracle.deployment, change);
  const { signature, isContractWallet } = await toRelayable(oracle, change.driver, typedData, given, () =>
    checkTerms(oracle.store.db),
  );
  await dryRun(oracle, {
    functionName: kind === "topUp" ? "topUpDeposit" : "requestWithdrawal",
    args: [change, signature],
  });

  return oracle.store.write(
    async (tx) => {
      await checkTerms(tx.db);
      return relayWithinAllowance(
        oracle,
        tx,
        change.driver,
        { kind, change, signature, isContractWallet },
        change.deadline * 1000,
      );
    },
    { guard: guards.wallet(change.driver) },
  );
}

/** A new wallet costs nothing, so an allowance for each would not keep empty ones from using up the oracle's gas. */
async function checkWorthGas(oracle: Oracle, db: Db, action: DepositAction, change: DepositChange): Promise<void> {
  const { balance } = await getDeposit(db, change.driver);
  const atStake = action === "topUp" ? balance + change.amount : balance;
  if (atStake >= oracle.minRelayedClaim || (action === "withdraw" && change.amount === balance)) return;
  const rule = `We pay the gas for deposits of ${formatMoney(oracle.minRelayedClaim, oracle.currency)} or more`;
  throw new Problem("conflict", "depositTooSmall", `${rule}, and for withdrawing all of a smaller one.`);
}

async function checkWithdrawal({ clock, currency }: Oracle, db: Db, change: DepositChange): Promise<void> {
  const { deposit, commitments } = await readFunds(db, change.driver);
  const [free, reserved] = [withdrawable(deposit, commitments), sum(commitments.reserved)];
  if (deposit.balance === 0n) throw new Problem("conflict", "noDeposit", "There is no deposit to withdraw from.");
  if (change.amount > free) {
    const why =
      reserved > 0n ? ` ${formatMoney(reserved, currency)} is set aside until your sessions have settled.` : "";
    throw new Problem("conflict", "notWithdrawable", `${formatMoney(free, currency)} can be withdrawn now.${why}`);
  }
  if (!capsCover(change, deposit, commitments, clock.nowMs())) {
    throw new Problem("conflict", "capsInUse", "The caps can be lowered that far once your sessions have settled.");
  }
}
