import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import type { Address, LocalAccount, PublicClient, TransactionReceipt } from "viem";
import {
  creationsOf,
  type DeploymentPlan,
  type DeploymentStep,
  deployChargeCoin,
  estimateStep,
  type RunStep,
  stepsOf,
} from "../../contract/deploy.ts";
import { readDeploymentFile, writeDeploymentFile } from "../../contract/deployment-file.ts";
import type { Load } from "../../contract/fees.ts";
import { createdAddress, type TransactionRequest } from "../../contract/transact.ts";
import { print } from "../terminal.ts";
import type { Journal } from "./journal.ts";

const STEP_LABELS: Record<DeploymentStep, string> = {
  createContract: "Create the contract",
  setOracle: "Appoint the oracle",
  setRegistrar: "Appoint the registrar",
  fundRewardPool: "Fund the reward pool",
  payTreasury: "Pay the treasury",
  setRewardBudget: "Set the reward budget",
  createDesk: "Create the desk",
  approveChg: "Approve the unsold CHG",
  approveBacking: "Approve the backing",
  openDesk: "Open the desk",
  createTimelock: "Create the timelock",
  offerOwnership: "Offer the ownership",
};

/** The file may be the only record of a contract that holds people's money. */
export async function refuseOtherDeployment(file: string, journal: Journal): Promise<void> {
  if (!existsSync(file)) return;
  const { chainId, contract } = readDeploymentFile(file);
  const created = await journal.findDone("createContract");
  if (created && createdAddress(created) === contract) return;
  throw new Error(
    `${file} already names contract ${contract} on chain ${chainId}. ` +
      "To deploy another, move it and its journal away, or name another place for it",
  );
}

export function estimateRemaining(client: PublicClient, plan: DeploymentPlan, journal: Journal): Promise<Load[]> {
  return estimateSteps(client, plan.deployer, stepsOf(plan), creationsOf(plan), journal);
}

/** Of those that the journal does not have as done. */
export async function estimateSteps(
  client: PublicClient,
  from: Address,
  steps: Iterable<DeploymentStep>,
  creations: ReturnType<typeof creationsOf>,
  journal: Journal,
): Promise<Load[]> {
  const loads: Load[] = [];
  for (const step of steps)
    if (!(await journal.findDone(step))) loads.push(await estimateStep(client, from, step, creations[step]));
  return loads;
}

/** Sends a step's transaction unless the journal has it as done, and prints it. */
export async function takeStep(
  journal: Journal,
  { step, label }: { step: string; label: string },
  account: LocalAccount,
  call: TransactionRequest,
): Promise<TransactionReceipt> {
  const done = await journal.findDone(step);
  const receipt = done ?? (await journal.send(step, account, call));
  print(`${label.padEnd(22)} ${receipt.transactionHash}${done ? " (done earlier)" : ""}`);
  return receipt;
}

export function runSteps(journal: Journal, account: LocalAccount): RunStep {
  return async (step, call) => {
    // An interrupted run may have approved other amounts, so until the desk is open each run approves its own.
    const isRepeated =
      step.startsWith("approve") && !(await journal.findDone("openDesk")) && (await journal.findDone(step));
    const name = isRepeated ? `${step} ${randomUUID()}` : step;
    return takeStep(journal, { step: name, label: STEP_LABELS[step] }, account, call);
  };
}

/** Takes the plan's missing steps. The deployment file is written as soon as the contract exists, and gains the desk. */
export async function takeSteps(
  journal: Journal,
  plan: DeploymentPlan,
  account: LocalAccount,
  { file, chainId }: { file: string; chainId: number },
): Promise<{ contract: Address; owner: Address }> {
  const run = runSteps(journal, account);
  const { contract, owner, desk } = await deployChargeCoin(plan, async (step, call) => {
    const receipt = await run(step, call);
    if (step === "createContract" && !existsSync(file))
      writeDeploymentFile(file, {
        chainId,
        contract: createdAddress(receipt),
        startBlock: Number(receipt.blockNumber),
      });
    return receipt;
  });
  if (desk) writeDeploymentFile(file, { ...readDeploymentFile(file), desk });
  return { contract, owner };
}
