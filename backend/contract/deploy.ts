import {
  type Address,
  encodeDeployData,
  encodeFunctionData,
  getAddress,
  type PublicClient,
  size,
  type TransactionReceipt,
  zeroAddress,
} from "viem";
import { parseAmount } from "../domain/pricing/amount.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { chargeCoinAbi as abi } from "./abi.generated.ts";
import { chargeCoinBytecode } from "./bytecode.generated.ts";
import type { Load } from "./fees.ts";
import { readSlotGas } from "./gas.ts";
import { timelockAbi, timelockBytecode } from "./timelock.generated.ts";
import { estimateCall, type TransactionRequest } from "./transact.ts";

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
  /** Receives the supply, less the pool. */
  treasury: Address;
  rewardPool: bigint;
}

export type DeploymentStep =
  | "createContract"
  | "setOracle"
  | "setRegistrar"
  | "fundRewardPool"
  | "payTreasury"
  | "createTimelock"
  | "offerOwnership";

/** Resolves with the receipt of the deployer's successful transaction. */
export type RunStep = (step: DeploymentStep, call: TransactionRequest) => Promise<TransactionReceipt>;

/** The steps of a plan, in order. */
export function stepsOf({ deployer, owner, treasury, rewardPool }: DeploymentPlan): Set<DeploymentStep> {
  const steps = new Set<DeploymentStep>(["createContract", "setOracle", "setRegistrar"]);
  if (rewardPool > 0n) steps.add("fundRewardPool");
  if (rewardPool > 0n && treasury !== deployer) steps.add("payTreasury");
  if (typeof owner === "object") steps.add("createTimelock");
  if (owner !== deployer) steps.add("offerOwnership");
  return steps;
}

/** A bound for a call of the contract, which cannot be estimated before that exists. A test checks it against the steps. */
export function callLoad(slotGas: bigint): Load {
  return { gas: 60_000n + 6n * slotGas, dataBytes: 320 };
}

/** The most that a step takes, by the rules of the chain at hand. */
export async function estimateStep(client: PublicClient, plan: DeploymentPlan, step: DeploymentStep): Promise<Load> {
  const { owner } = plan;
  const timelock = step === "createTimelock" && typeof owner === "object" ? timelockCreation(owner) : undefined;
  const call = step === "createContract" ? contractCreation(plan) : timelock;
  if (!call) return callLoad(await readSlotGas(client));
  const gas = await estimateCall(client, plan.deployer, call).catch((cause: unknown) => {
    throw new Error(`this endpoint cannot create the contract: ${errorSummary(cause)}`, { cause });
  });
  return { gas, dataBytes: size(call.data) };
}

/** `owner` has only been offered the contract, unless it is the deployer. */
export async function deployChargeCoin(
  plan: DeploymentPlan,
  run: RunStep,
): Promise<{ contract: Address; startBlock: number; owner: Address }> {
  const { registrar, oracle, treasury, rewardPool } = plan;
  const steps = stepsOf(plan);
  const created = await run("createContract", contractCreation(plan));
  const to = createdAddress(created);

  const calls = [
    ["setOracle", encodeFunctionData({ abi, functionName: "setOracle", args: [oracle] })],
    ["setRegistrar", encodeFunctionData({ abi, functionName: "setRegistrar", args: [registrar] })],
    ["fundRewardPool", encodeFunctionData({ abi, functionName: "fundRewardPool", args: [rewardPool] })],
    ["payTreasury", encodeFunctionData({ abi, functionName: "transfer", args: [treasury, SUPPLY - rewardPool] })],
  ] as const;
  for (const [step, data] of calls) if (steps.has(step)) await run(step, { to, data });

  const owner =
    typeof plan.owner === "object"
      ? createdAddress(await run("createTimelock", timelockCreation(plan.owner)))
      : plan.owner;
  if (steps.has("offerOwnership")) {
    const data = encodeFunctionData({ abi, functionName: "transferOwnership", args: [owner] });
    await run("offerOwnership", { to, data });
  }
  return { contract: to, startBlock: Number(created.blockNumber), owner };
}

function contractCreation(plan: DeploymentPlan): TransactionRequest {
  const { deployer, treasury } = plan;
  // The pool is paid by its caller, so the supply then passes through the deployer.
  const args = [stepsOf(plan).has("payTreasury") ? deployer : treasury, deployer] as const;
  return { data: encodeDeployData({ abi, bytecode: chargeCoinBytecode, args }) };
}

/** Anyone may execute what is due, and there is no admin who could bypass the delay. */
function timelockCreation({ delaySeconds, proposers }: NewTimelock): TransactionRequest {
  const args = [BigInt(delaySeconds), proposers, [zeroAddress], zeroAddress] as const;
  return { data: encodeDeployData({ abi: timelockAbi, bytecode: timelockBytecode, args }) };
}

export function createdAddress({ contractAddress, transactionHash }: TransactionReceipt): Address {
  if (!contractAddress) throw new Error(`transaction ${transactionHash} created no contract`);
  return getAddress(contractAddress);
}
