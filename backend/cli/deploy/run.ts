import { existsSync } from "node:fs";
import type { Address, PublicClient, TransactionReceipt } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import {
  createdAddress,
  type DeploymentPlan,
  type DeploymentStep,
  deployChargeCoin,
  SUPPLY,
  stepsOf,
} from "../../contract/deploy.ts";
import { readDeploymentFile, writeDeploymentFile } from "../../contract/deployment-file.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { requireGasMoney } from "../../contract/transact.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { connectToChain } from "../contract-call/connect.ts";
import { formatSeconds } from "../contract-call/values.ts";
import { print, printRows, safe, warn } from "../terminal.ts";
import { loadAccount } from "../wallet.ts";
import { openJournal } from "./journal.ts";
import { type DeployOptions, readPlan } from "./plan.ts";

const STEP_LABELS: Record<DeploymentStep, string> = {
  createContract: "Create the contract",
  setOracle: "Appoint the oracle",
  setRegistrar: "Appoint the registrar",
  fundRewardPool: "Fund the reward pool",
  payTreasury: "Pay the treasury",
  createTimelock: "Create the timelock",
  offerOwnership: "Offer the ownership",
};

export async function deploy(options: DeployOptions): Promise<void> {
  const file = options.deployment;
  const { client, chainId } = await connectToChain(options);
  const account = await loadAccount(options);
  const plan = await readPlan(client, account.address, options);
  const journal = openJournal(client, `${file}.journal`, { chainId, ...plan });
  refuseOtherDeployment(file, await journal.findDone("createContract"));

  printPlan(chainId, plan);
  let gas = 0n;
  for (const [step, stepGas] of stepsOf(plan)) if (!(await journal.findDone(step))) gas += stepGas;
  await requireGasMoney(client, plan.deployer, gas);
  if (options.dryRun) return print(`The plan is sound, and takes up to ${gas} gas. Nothing was sent.`);

  const { contract, owner } = await deployChargeCoin(plan, async (step, call) => {
    const done = await journal.findDone(step);
    const receipt = done ?? (await journal.send(step, account, call));
    if (step === "createContract" && !existsSync(file)) {
      writeDeploymentFile(file, {
        chainId,
        contract: createdAddress(receipt),
        startBlock: Number(receipt.blockNumber),
      });
    }
    print(`${STEP_LABELS[step].padEnd(22)} ${receipt.transactionHash}${done ? " (done earlier)" : ""}`);
    return receipt;
  });

  print(`ChargeCoin is at ${contract}, as ${safe(file)} records.`);
  await printRemainingSteps(client, contract, owner, plan);
}

/** The file may be the only record of a contract that holds people's money. */
function refuseOtherDeployment(file: string, created: TransactionReceipt | undefined): void {
  if (!existsSync(file)) return;
  const { chainId, contract } = readDeploymentFile(file);
  if (created && createdAddress(created) === contract) return;
  throw new Error(
    `${file} already names contract ${contract} on chain ${chainId}. ` +
      "To deploy another, move it and its journal away, or name another --deployment file",
  );
}

function printPlan(
  chainId: number,
  { deployer, owner, registrar, oracle, treasury, rewardPool }: DeploymentPlan,
): void {
  const ownerText =
    typeof owner === "string"
      ? owner
      : `a new timelock of ${formatSeconds(owner.delaySeconds)}, proposed to by ${owner.proposers.join(", ")}`;
  print(`Deploying to chain ${chainId} as ${deployer}`);
  printRows([
    ["Owner", ownerText],
    ["Registrar", registrar],
    ["Oracle", oracle],
    ["Treasury", `${treasury}, with ${formatAmount(SUPPLY - rewardPool)} CHG`],
    ["Reward pool", `${formatAmount(rewardPool)} CHG`],
  ]);
}

async function printRemainingSteps(
  client: PublicClient,
  address: Address,
  owner: Address,
  { deployer, oracle }: DeploymentPlan,
): Promise<void> {
  if ((await client.getBalance({ address: oracle })) === 0n)
    warn(`The oracle ${oracle} needs ETH for gas, and has none.`);
  const offeredTo = await client.readContract({ address, abi, functionName: "pendingOwner" });
  if (offeredTo !== owner) return;
  const timelock = await findTimelock(client, owner);
  print(`${deployer} stays the owner until ${timelock ? "the timelock " : ""}${owner} accepts. What remains:`);
  printRows(
    timelock
      ? [
          ["As a proposer", "chargecoin admin accept-ownership --schedule"],
          [`${formatSeconds(timelock.delaySeconds)} later`, "chargecoin admin timelock execute OPERATION"],
        ]
      : [["As the new owner", "chargecoin admin accept-ownership"]],
  );
  print("A multisig adds --calldata.");
}
