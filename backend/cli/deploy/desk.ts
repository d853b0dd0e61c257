import type { PublicClient } from "viem";
import type { DeploymentPlan } from "../../contract/deploy.ts";
import { MAX_DAILY_REWARD_BUDGET } from "../../contract/limits.ts";
import { parseAmount, smallest } from "../../domain/pricing/amount.ts";
import { type Currency, currencyOf, formatStablecoin, stablecoinFor, toChg } from "../../domain/pricing/currency.ts";
import { termsRows } from "../desk/rows.ts";
import { requireBacking } from "../desk/terms.ts";
import { money, moneyAndChg } from "../format.ts";
import type { Journal } from "./journal.ts";

/** Someone who farms rewards can take each day's whole budget, so the pool is spread over this many days. */
const POOL_DAYS = 30n;
/** In the currency, for a pool that is funded later. */
const BUDGET_WITHOUT_POOL = parseAmount("10");

/** The daily budget for rewards that are real money. */
export function suitableBudget(rewardPool: bigint, currency: Currency): bigint {
  const budget = rewardPool > 0n ? rewardPool / POOL_DAYS : toChg(BUDGET_WITHOUT_POOL, currency);
  return smallest(budget, MAX_DAILY_REWARD_BUDGET);
}

/** What a plan says of its desk and its rewards. */
export function deskAndRewardRows({ desk, rewardPool, dailyRewardBudget }: DeploymentPlan): string[][] {
  const currency = currencyOf(desk);
  const backing = desk && formatStablecoin(stablecoinFor(rewardPool, desk.price), desk.stablecoin);
  const budget = dailyRewardBudget !== undefined && money(dailyRewardBudget, currency);
  return [
    ...(desk ? termsRows(desk) : []),
    ["Reward pool", `${moneyAndChg(rewardPool, currency)}${backing ? `, backed for good with ${backing}` : ""}`],
    ...(budget ? [["Daily rewards", `${budget} at most, which is also the most that can be farmed`]] : []),
  ];
}

/** Throws unless the deployer can back the pool, if that is still to do. */
export async function requirePoolBacking(
  client: PublicClient,
  { desk, deployer, rewardPool }: DeploymentPlan,
  journal: Journal,
): Promise<void> {
  if (desk && !(await journal.findDone("openDesk")))
    await requireBacking(client, deployer, desk, stablecoinFor(rewardPool, desk.price));
}
