import {
  type Address,
  encodeDeployData,
  encodeFunctionData,
  type PublicClient,
  size,
  type TransactionReceipt,
  zeroAddress,
} from "viem";
import { parseAmount } from "../domain/pricing/amount.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { chargeCoinAbi as abi } from "./abi.generated.ts";
import { chargeCoinBytecode } from "./bytecode.generated.ts";
import { type DeskStep, type DeskTerms, deployDesk, deskCreation, deskSteps } from "./desk/deploy.ts";
import type { Desk } from "./desk/desk.ts";
import type { Load } from "./fees.ts";
import { readSlotGas } from "./gas.ts";
import { timelockAbi, timelockBytecode } from "./timelock.generated.ts";
import { createdAddress, estimateCall, type TransactionRequest } from "./transact.ts";

export const SUPPLY = parseAmount("1000000000");

interface NewTimelock {
  delaySeconds: number;
  proposers: Address[];
}

export interface DeploymentPlan {
  /** Sends every transaction, and owns the contract until `owner` accepts it. */
  deployer: Address;
  owner: Address | NewTimelock;
  registrar: Address;
  oracle: Address;
  /** Receives the supply, less the pool, unless a desk does. */
  treasury: Address;
  rewardPool: bigint;
  /** The deployer backs the pool with its stablecoin. */
  desk?: DeskTerms;
  /** The contract's own default, if absent. */
  dailyRewardBudget?: bigint;
}

export type DeploymentStep =
  | "createContract"
  | "setOracle"
  | "setRegistrar"
  | "fundRewardPool"
  | "payTreasury"
  | "setRewardBudget"
  | DeskStep
  | "createTimelock"
  | "offerOwnership";

/** Resolves with the receipt of the deployer's successful transaction. */
export type RunStep = (step: DeploymentStep, call: TransactionRequest) => Promise<TransactionReceipt>;

/** The steps of a plan, in order. */
export function stepsOf(plan: DeploymentPlan): Set<DeploymentStep> {
  const { deployer, owner, treasury, rewardPool, desk } = plan;
  const steps = new Set<DeploymentStep>(["createContract", "setOracle", "setRegistrar"]);
  if (rewardPool > 0n) steps.add("fundRewardPool");
  if (rewardPool > 0n && treasury !== deployer && !desk) steps.add("payTreasury");
  if (plan.dailyRewardBudget !== undefined) steps.add("setRewardBudget");
  if (desk) for (const step of deskSteps({ soldChg: rewardPool })) steps.add(step);
  if (typeof owner === "object") steps.add("createTimelock");
  if (owner !== deployer) steps.add("offerOwnership");
  return steps;
}

/** A bound for a call of the contract, which cannot be estimated before that exists. A test checks it against the steps. */
export function callLoad(slotGas: bigint): Load {
  return { gas: 60_000n + 6n * slotGas, dataBytes: 320 };
}

/** The most that a step takes, by the rules of the chain at hand. */
export async function estimateStep(
  client: PublicClient,
  from: Address,
  step: DeploymentStep,
  creation: TransactionRequest | undefined,
): Promise<Load> {
  if (!creation) {
    const load = callLoad(await readSlotGas(client));
    // It moves two tokens.
    return step === "openDesk" ? { ...load, gas: 2n * load.gas } : load;
  }
  const gas = await estimateCall(client, from, creation).catch((cause: unknown) => {
    throw new Error(`this endpoint cannot create the contract: ${errorSummary(cause)}`, { cause });
  });
  return { gas, dataBytes: size(creation.data) };
}

/** The transactions that create a contract, as near as they can be known before the first. */
export function creationsOf(plan: DeploymentPlan): Partial<Record<DeploymentStep, TransactionRequest>> {
  const { deployer, owner, desk } = plan;
  return {
    createContract: contractCreation(plan),
    createTimelock: typeof owner === "object" ? timelockCreation(owner) : undefined,
    createDesk: desk && deskCreation(deployer, desk),
  };
}

/** `owner` has only been offered the contract, unless it is the deployer. */
export async function deployChargeCoin(
  plan: DeploymentPlan,
  run: RunStep,
): Promise<{ contract: Address; startBlock: number; owner: Address; desk?: Desk }> {
  const { registrar, oracle, treasury, rewardPool, dailyRewardBudget = 0n } = plan;
  const steps = stepsOf(plan);
  const created = await run("createContract", contractCreation(plan));
  const to = createdAddress(created);

  const calls = [
    ["setOracle", encodeFunctionData({ abi, functionName: "setOracle", args: [oracle] })],
    ["setRegistrar", encodeFunctionData({ abi, functionName: "setRegistrar", args: [registrar] })],
    ["fundRewardPool", encodeFunctionData({ abi, functionName: "fundRewardPool", args: [rewardPool] })],
    ["payTreasury", encodeFunctionData({ abi, functionName: "transfer", args: [treasury, SUPPLY - rewardPool] })],
    ["setRewardBudget", encodeFunctionData({ abi, functionName: "setDailyRewardBudget", args: [dailyRewardBudget] })],
  ] as const;
  for (const [step, data] of calls) if (steps.has(step)) await run(step, { to, data });
  const supply = { unsoldChg: SUPPLY - rewardPool, soldChg: rewardPool };
  const desk = plan.desk && (await deployDesk(to, plan.desk, supply, run));

  const owner =
    typeof plan.owner === "object"
      ? createdAddress(await run("createTimelock", timelockCreation(plan.owner)))
      : plan.owner;
  if (steps.has("offerOwnership")) {
    const data = encodeFunctionData({ abi, functionName: "transferOwnership", args: [owner] });
    await run("offerOwnership", { to, data });
  }
  return { contract: to, startBlock: Number(created.blockNumber), owner, desk };
}

function contractCreation(plan: DeploymentPlan): TransactionRequest {
  const { deployer, treasury } = plan;
  // The pool and the desk are paid by their caller, so the supply then passes through the deployer.
  const args = [plan.desk || stepsOf(plan).has("payTreasury") ? deployer : treasury, deployer] as const;
  return { data: encodeDeployData({ abi, bytecode: chargeCoinBytecode, args }) };
}

/** Anyone may execute what is due, and there is no admin who could bypass the delay. */
function timelockCreation({ delaySeconds, proposers }: NewTimelock): TransactionRequest {
  const args = [BigInt(delaySeconds), proposers, [zeroAddress], zeroAddress] as const;
  return { data: encodeDeployData({ abi: timelockAbi, bytecode: timelockBytecode, args }) };
}
