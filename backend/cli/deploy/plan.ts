import type { Address, PublicClient } from "viem";
import { type DeploymentPlan, SUPPLY } from "../../contract/deploy.ts";
import { MAX_DAILY_REWARD_BUDGET } from "../../contract/limits.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { type Currency, currencyOf, isChg } from "../../domain/pricing/currency.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import * as read from "../contract-call/values.ts";
import type { DeskOptions } from "../desk/options.ts";
import { readDeskTerms } from "../desk/terms.ts";
import { refuseKnownKeys } from "../known-keys.ts";
import type { KeyOptions } from "../wallet.ts";
import { suitableBudget } from "./desk.ts";

export interface DeployOptions extends ChainOptions, KeyOptions, DeskOptions {
  oracle: string;
  registrar: string;
  treasury?: string;
  rewardPool?: string;
  dailyRewardBudget?: string;
  dryRun?: boolean;
  owner?: string;
  timelock?: string;
  timelockDelay?: string;
  proposer?: string[];
}

type PlanOptions = Omit<DeployOptions, keyof ChainOptions>;
type Party = [label: string, address: Address];

/** Throws on a plan that the contract would refuse half-way, or that would give one key two roles. */
export async function readPlan(client: PublicClient, deployer: Address, options: PlanOptions): Promise<DeploymentPlan> {
  const treasuryAddress = read.address(options.treasury ?? deployer, "--treasury");
  const desk = await readDeskTerms(client, treasuryAddress, options);
  const currency = currencyOf(desk);
  const rewardPool = read.amount(options.rewardPool ?? "0", "--reward-pool", 96, currency);
  const plan: DeploymentPlan = {
    deployer,
    owner: readOwner(options) ?? deployer,
    registrar: read.address(options.registrar, "--registrar"),
    oracle: read.address(options.oracle, "--oracle"),
    treasury: treasuryAddress,
    rewardPool,
    desk,
    dailyRewardBudget: readBudget(options.dailyRewardBudget, rewardPool, currency),
  };
  const { owner } = plan;
  if (plan.rewardPool > SUPPLY) throw new Error(`--reward-pool is above the supply of ${formatAmount(SUPPLY)} CHG`);

  const owners: Party[] = [["the deploying key", deployer]];
  if (typeof owner === "string") owners.push(["the owner", owner]);
  else owners.push(...owner.proposers.map((address): Party => ["a proposer", address]));
  const registrar: Party = ["the registrar", plan.registrar];
  const oracle: Party = ["the oracle", plan.oracle];
  const treasury: Party = ["the treasury", plan.treasury];
  requireDistinct(registrar, owners);
  requireDistinct(oracle, [...owners, registrar, treasury]);
  refuseKnownKeys(await client.getChainId(), [...owners, registrar, oracle, treasury]);

  if (options.timelock !== undefined && typeof owner === "string" && !(await findTimelock(client, owner))) {
    throw new Error(`there is no TimelockController at ${owner} on this chain`);
  }
  return plan;
}

function readBudget(text: string | undefined, rewardPool: bigint, currency: Currency): bigint | undefined {
  if (text === undefined) return isChg(currency) ? undefined : suitableBudget(rewardPool, currency);
  const budget = read.amount(text, "--daily-reward-budget", 96, currency);
  if (budget <= MAX_DAILY_REWARD_BUDGET) return budget;
  throw new Error(`--daily-reward-budget must be at most ${formatAmount(MAX_DAILY_REWARD_BUDGET)} CHG`);
}

function readOwner({ owner, timelock, timelockDelay, proposer }: PlanOptions): DeploymentPlan["owner"] | undefined {
  if (owner !== undefined) return read.address(owner, "--owner");
  if (timelock !== undefined) return read.address(timelock, "--timelock");
  if (timelockDelay === undefined && !proposer) return undefined;
  if (timelockDelay === undefined || !proposer) throw new Error("a new timelock needs --timelock-delay and --proposer");
  return {
    delaySeconds: read.seconds(timelockDelay, "--timelock-delay"),
    proposers: [...new Set(proposer.map((text) => read.address(text, "--proposer")))],
  };
}

function requireDistinct([label, address]: Party, others: Party[]): void {
  const other = others.find(([, each]) => each === address);
  if (other) throw new Error(`${address} cannot be both ${other[0]} and ${label}: each needs a key of its own`);
}
