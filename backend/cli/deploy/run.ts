import { type Address, formatEther, type PublicClient } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { type DeploymentPlan, SUPPLY } from "../../contract/deploy.ts";
import { requireGasMoney } from "../../contract/fees.ts";
import { describeChain } from "../../contract/known-chains.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { connectToChain } from "../contract-call/connect.ts";
import { formatSeconds } from "../contract-call/values.ts";
import { LICENCE_NOTE } from "../desk/terms.ts";
import { print, printRows, safe, warn } from "../terminal.ts";
import { loadAccount } from "../wallet.ts";
import { priceLoads } from "./cost.ts";
import { deskAndRewardRows, requirePoolBacking } from "./desk.ts";
import { openJournal } from "./journal.ts";
import { type DeployOptions, readPlan } from "./plan.ts";
import { estimateRemaining, refuseOtherDeployment, takeSteps } from "./steps.ts";

export async function deploy(options: DeployOptions): Promise<void> {
  const file = options.deployment;
  const { client, chainId } = await connectToChain(options);
  const { coin } = await describeChain(chainId);
  const account = await loadAccount(options);
  const plan = await readPlan(client, account.address, options);
  const journal = openJournal(client, `${file}.journal`, { chainId, ...plan });
  await refuseOtherDeployment(file, journal);

  printPlan(chainId, plan);
  await requirePoolBacking(client, plan, journal);
  const loads = await estimateRemaining(client, plan, journal);
  const costWei = await priceLoads(client, loads, coin);
  await requireGasMoney(client, plan.deployer, costWei);
  const gas = loads.reduce((sum, load) => sum + load.gas, 0n);
  if (options.dryRun)
    return print(
      `The plan is sound, and takes up to ${gas} gas, or ${formatEther(costWei)} ${coin}. Nothing was sent.`,
    );

  const { contract, owner } = await takeSteps(journal, plan, account, { file, chainId });
  print(`ChargeCoin is at ${contract}, as ${safe(file)} records.`);
  if ((await client.getBalance({ address: plan.oracle })) === 0n)
    warn(`The oracle ${plan.oracle} needs ${coin} for gas, and has none.`);
  await printRemainingSteps(client, contract, owner, plan);
}

function printPlan(chainId: number, plan: DeploymentPlan): void {
  const { deployer, owner, registrar, oracle, treasury, rewardPool, desk } = plan;
  const ownerText =
    typeof owner === "string"
      ? owner
      : `a new timelock of ${formatSeconds(owner.delaySeconds)}, proposed to by ${owner.proposers.join(", ")}`;
  print(`Deploying to chain ${chainId} as ${deployer}`);
  printRows([
    ["Owner", ownerText],
    ["Registrar", registrar],
    ["Oracle", oracle],
    ...(desk ? [] : [["Treasury", `${treasury}, with ${formatAmount(SUPPLY - rewardPool)} CHG`]]),
    ...deskAndRewardRows(plan),
  ]);
  if (desk) print(LICENCE_NOTE);
}

async function printRemainingSteps(
  client: PublicClient,
  address: Address,
  owner: Address,
  { deployer }: DeploymentPlan,
): Promise<void> {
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
