import {
  type Address,
  encodeDeployData,
  encodeFunctionData,
  getAddress,
  type TransactionReceipt,
  zeroAddress,
} from "viem";
import { parseAmount } from "../domain/pricing/amount.ts";
import { chargeCoinAbi as abi } from "./abi.generated.ts";
import { chargeCoinBytecode } from "./bytecode.generated.ts";
import { timelockAbi, timelockBytecode } from "./timelock.generated.ts";
import type { TransactionRequest } from "./transact.ts";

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

/** The most gas that each step takes. A test checks this against the receipts. */
const STEP_GAS = {
  createContract: 5_900_000n,
  setOracle: 120_000n,
  setRegistrar: 120_000n,
  fundRewardPool: 150_000n,
  payTreasury: 120_000n,
  createTimelock: 1_900_000n,
  offerOwnership: 120_000n,
} as const;
const GAS_PER_PROPOSER = 55_000n;

export type DeploymentStep = keyof typeof STEP_GAS;

/** Resolves with the receipt of the deployer's successful transaction. */
export type RunStep = (step: DeploymentStep, call: TransactionRequest) => Promise<TransactionReceipt>;

/** The steps of a plan, in order, each with the most gas that it takes. */
export function stepsOf({ deployer, owner, treasury, rewardPool }: DeploymentPlan): Map<DeploymentStep, bigint> {
  const names: DeploymentStep[] = ["createContract", "setOracle", "setRegistrar"];
  if (rewardPool > 0n) names.push("fundRewardPool");
  if (rewardPool > 0n && treasury !== deployer) names.push("payTreasury");
  const steps = new Map<DeploymentStep, bigint>(names.map((name) => [name, STEP_GAS[name]]));
  if (typeof owner === "object") {
    steps.set("createTimelock", STEP_GAS.createTimelock + GAS_PER_PROPOSER * BigInt(owner.proposers.length));
  }
  if (owner !== deployer) steps.set("offerOwnership", STEP_GAS.offerOwnership);
  return steps;
}

/** `owner` has only been offered the contract, unless it is the deployer. */
export async function deployChargeCoin(
  plan: DeploymentPlan,
  run: RunStep,
): Promise<{ contract: Address; startBlock: number; owner: Address }> {
  const { deployer, registrar, oracle, treasury, rewardPool } = plan;
  const steps = stepsOf(plan);
  // The pool is paid by its caller, so the supply then passes through the deployer.
  const args = [steps.has("payTreasury") ? deployer : treasury, deployer] as const;
  const created = await run("createContract", { data: encodeDeployData({ abi, bytecode: chargeCoinBytecode, args }) });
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

/** Anyone may execute what is due, and there is no admin who could bypass the delay. */
function timelockCreation({ delaySeconds, proposers }: NewTimelock): TransactionRequest {
  const args = [BigInt(delaySeconds), proposers, [zeroAddress], zeroAddress] as const;
  return { data: encodeDeployData({ abi: timelockAbi, bytecode: timelockBytecode, args }) };
}

export function createdAddress({ contractAddress, transactionHash }: TransactionReceipt): Address {
  if (!contractAddress) throw new Error(`transaction ${transactionHash} created no contract`);
  return getAddress(contractAddress);
}
