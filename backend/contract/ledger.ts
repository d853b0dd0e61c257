import type { ContractEvent } from "./events.ts";
import { readSessionKey } from "./ids.ts";

/** All that the contract owes. Its token balance must equal the sum. */
export interface Ledger {
  prepayments: bigint;
  deposits: bigint;
  earnings: bigint;
  rewards: bigint;
  pool: bigint;
}

export const EMPTY_LEDGER: Ledger = { prepayments: 0n, deposits: 0n, earnings: 0n, rewards: 0n, pool: 0n };

/** The ledger after an event, or with a `sign` of -1 as it was before it. */
export function postToLedger(ledger: Ledger, event: ContractEvent, sign: 1n | -1n = 1n): Ledger {
  const posted = { ...ledger };
  for (const [account, amount] of Object.entries(movement(event))) posted[account as keyof Ledger] += sign * amount;
  return posted;
}

export function totalOwed({ prepayments, deposits, earnings, rewards, pool }: Ledger): bigint {
  return prepayments + deposits + earnings + rewards + pool;
}

function movement({ name, args }: ContractEvent): Partial<Ledger> {
  switch (name) {
    case "SessionStarted":
      return { prepayments: args.prepayment };
    case "SessionReclaimed":
      return { prepayments: -args.refund };
    case "SessionSettled": {
      const { cost, refund, driverReward, stationReward } = args.bill;
      const source = readSessionKey(args.sessionId).isDeposit ? "deposits" : "prepayments";
      const rewards = driverReward + stationReward;
      return { [source]: -(cost + refund), earnings: cost, rewards, pool: -rewards };
    }
    case "DepositToppedUp":
      return { deposits: args.amount };
    case "DepositWithdrawn":
      return { deposits: -args.amount };
    case "Claimed":
      return { earnings: -args.earnings, rewards: -args.rewards };
    case "RewardPoolFunded":
      return { pool: args.amount };
    default:
      return {};
  }
}
