import type { Address } from "viem";
import type { ChainEvent } from "../contract/events.ts";
import { readSessionKey } from "../contract/ids.ts";
import { type Deposit, spentToday, utcDay } from "../domain/pricing/deposit.ts";

/** The driver whose deposit the event changes. */
export function changedDeposit({ name, args }: ChainEvent): Address | undefined {
  if (name === "SessionSettled") return readSessionKey(args.sessionId).isDeposit ? args.driver : undefined;
  return name === "DepositToppedUp" || name === "DepositWithdrawn" || name === "WithdrawalRequested"
    ? args.driver
    : undefined;
}

/** The deposit after an event that changes it. */
export function applyToDeposit(deposit: Deposit, { name, args, blockTimeMs }: ChainEvent): Deposit {
  switch (name) {
    case "DepositToppedUp":
      return {
        ...deposit,
        balance: deposit.balance + args.amount,
        sessionCap: args.sessionCap,
        dailyCap: args.dailyCap,
      };
    case "WithdrawalRequested":
      return { ...deposit, pending: args.pending };
    case "DepositWithdrawn": {
      const { amount, sessionCap, dailyCap } = args;
      return { ...deposit, balance: deposit.balance - amount, sessionCap, dailyCap, pending: undefined };
    }
    case "SessionSettled": {
      const { cost } = args.bill;
      const spentOnDay = spentToday(deposit, blockTimeMs) + cost;
      return { ...deposit, balance: deposit.balance - cost, spentOnDay, day: utcDay(blockTimeMs) };
    }
    default:
      return deposit;
  }
}
