import { smallest } from "./amount.ts";

export interface Caps {
  sessionCap: bigint;
  dailyCap: bigint;
}

interface Withdrawal extends Caps {
  amount: bigint;
}

/** A driver's deposit, as the contract has it. */
export interface Deposit extends Caps {
  balance: bigint;
  /** What was settled on `day`, in whole UTC days since 1970. */
  spentOnDay: bigint;
  day: number;
  /** A withdrawal under notice. */
  pending?: Withdrawal & { readyAt: number };
}

export const NO_DEPOSIT: Deposit = { balance: 0n, sessionCap: 0n, dailyCap: 0n, spentOnDay: 0n, day: 0 };

/** Amounts of a deposit that are already committed, but that the contract does not know of yet. */
export interface Commitments {
  /** The most that each unsettled session can still take. */
  reserved: bigint[];
  /** Withdrawals that we have agreed to. */
  withdrawals: Withdrawal[];
}

export function utcDay(ms: number): number {
  return Math.floor(ms / 86_400_000);
}

export function spentToday(deposit: Deposit, nowMs: number): bigint {
  return deposit.day >= utcDay(nowMs) ? deposit.spentOnDay : 0n;
}

export function sum(amounts: bigint[]): bigint {
  return amounts.reduce((total, amount) => total + amount, 0n);
}

/**
 * The most that one more session may cost. Every unsettled session counts against today's cap, whichever day it will
 * settle on, and a withdrawal counts as done from the moment that it is requested.
 */
export function sessionBudget(deposit: Deposit, { reserved, withdrawals }: Commitments, nowMs: number): bigint {
  const allWithdrawals = deposit.pending ? [...withdrawals, deposit.pending] : withdrawals;
  const budget = smallest(
    deposit.balance - sum(allWithdrawals.map(({ amount }) => amount)) - sum(reserved),
    ...[deposit, ...allWithdrawals].flatMap((caps) => [
      caps.sessionCap,
      caps.dailyCap - spentToday(deposit, nowMs) - sum(reserved),
    ]),
  );
  return budget > 0n ? budget : 0n;
}

/** The most that can be withdrawn at once, with every unsettled session still covered. */
export function withdrawable(deposit: Deposit, { reserved, withdrawals }: Commitments): bigint {
  const rest = deposit.balance - sum(withdrawals.map(({ amount }) => amount)) - sum(reserved);
  return rest > 0n ? rest : 0n;
}

/** Whether every unsettled session could still be paid in full under these caps. */
export function capsCover(caps: Caps, deposit: Deposit, { reserved }: Commitments, nowMs: number): boolean {
  if (sum(reserved) === 0n) return true;
  return (
    reserved.every((amount) => amount <= caps.sessionCap) && spentToday(deposit, nowMs) + sum(reserved) <= caps.dailyCap
  );
}
