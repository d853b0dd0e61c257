import { existsSync } from "node:fs";
import type { Address, LocalAccount, PublicClient, TransactionReceipt } from "viem";
import {
  createdAddress,
  type DeploymentPlan,
  type DeploymentStep,
  deployChargeCoin,
  estimateStep,
  stepsOf,
} from "../../contract/deploy.ts";
import { readDeploymentFile, writeDeploymentFile } from "../../contract/deployment-file.ts";
import type { Load } from "../../contract/fees.ts";
import type { TransactionRequest } from "../../contract/transact.ts";
import { print } from "../terminal.ts";
import type { Journal } from "./journal.ts";

const STEP_LABELS: Record<DeploymentStep, string> = {
  createContract: "Create the contract",
  setOracle: "Appoint the oracle",
  setRegistrar: "Appoint the registrar",
  fundRewardPool: "Fund the reward pool",
  payTreasury: "Pay the treasury",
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

export async function estimateRemaining(client: PublicClient, plan: DeploymentPlan, journal: Journal): Promise<Load[]> {
  const loads: Load[] = [];
  for (const step of stepsOf(plan))
    if (!(await journal.findDone(step))) loads.push(await estimateStep(client, plan, step));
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

/** Takes the plan's missing steps. The deployment file is written as soon as the contract exists. */
export function takeSteps(
  journal: Journal,
  plan: DeploymentPlan,
  account: LocalAccount,
  { file, chainId }: { file: string; chainId: number },
): Promise<{ contract: Address; owner: Address }> {
  return deployChargeCoin(plan, async (step, call) => {
    const receipt = await takeStep(journal, { step, label: STEP_LABELS[step] }, account, call);
    if (step === "createContract" && !existsSync(file))
      writeDeploymentFile(file, {
        chainId,
        contract: createdAddress(receipt),
        startBlock: Number(receipt.blockNumber),
      });
    return receipt;
  });
}
