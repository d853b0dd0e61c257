import type { Address, PublicClient } from "viem";
import { type DeploymentPlan, SUPPLY } from "../../contract/deploy.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import * as read from "../contract-call/values.ts";
import { refuseKnownKeys } from "../known-keys.ts";
import type { KeyOptions } from "../wallet.ts";

export interface DeployOptions extends ChainOptions, KeyOptions {
  oracle: string;
  registrar: string;
  treasury?: string;
  rewardPool?: string;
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
  const plan: DeploymentPlan = {
    deployer,
    owner: readOwner(options) ?? deployer,
    registrar: read.address(options.registrar, "--registrar"),
    oracle: read.address(options.oracle, "--oracle"),
    treasury: read.address(options.treasury ?? deployer, "--treasury"),
    rewardPool: read.amount(options.rewardPool ?? "0", "--reward-pool", 96),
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
