import { type Address, formatEther } from "viem";
import { readDeploymentFile, writeDeploymentFile } from "../../contract/deployment-file.ts";
import { type DeskTerms, deployDesk, deskCreation, deskSteps, type Supply } from "../../contract/desk/deploy.ts";
import { requireGasMoney } from "../../contract/fees.ts";
import { describeChain } from "../../contract/known-chains.ts";
import { createdAddress } from "../../contract/transact.ts";
import { currencyOf, formatStablecoin, stablecoinFor } from "../../domain/pricing/currency.ts";
import { confirm } from "../confirm.ts";
import { type Connection, connect } from "../contract-call/connect.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import * as read from "../contract-call/values.ts";
import { priceLoads } from "../deploy/cost.ts";
import { openJournal } from "../deploy/journal.ts";
import { estimateSteps, runSteps } from "../deploy/steps.ts";
import { chg, money } from "../format.ts";
import { refuseKnownKeys } from "../known-keys.ts";
import { print, printRows, safe } from "../terminal.ts";
import { type KeyOptions, loadAccount } from "../wallet.ts";
import type { DeskOptions } from "./options.ts";
import { termsRows } from "./rows.ts";
import { LICENCE_NOTE, readDeskTerms, requireBacking } from "./terms.ts";

export interface AddOptions extends ChainOptions, KeyOptions, DeskOptions {
  keep: string;
  operator?: string;
  dryRun?: boolean;
  yes?: boolean;
}

export async function addDesk(options: AddOptions): Promise<void> {
  const file = options.deployment;
  const connection = await connect(options);
  const { client, chainId, at, desk: existing } = connection;
  if (existing) throw new Error(`this network has the desk ${existing.address}, and a second one could not be backed`);
  const account = await loadAccount(options);
  const operator = read.address(options.operator ?? account.address, "--operator");
  refuseKnownKeys(chainId, [["the desk's operator", operator]]);
  const terms = await readDeskTerms(client, operator, options);
  if (!terms) throw new Error("a desk needs --stablecoin, --price and --fee");
  const journal = openJournal(
    client,
    `${file}.desk.journal`,
    { contract: at.address, key: account.address, ...terms },
    "delete that file if its desk never opened",
  );

  const created = await journal.findDone("createDesk");
  let address = created && (await journal.findDone("openDesk")) && createdAddress(created);
  if (!address) {
    const supply = await divideSupply(
      connection,
      account.address,
      read.amount(options.keep, "--keep", 96, currencyOf(terms)),
    );
    await printPlan(connection, terms, supply);
    await requireBacking(client, account.address, terms, stablecoinFor(supply.soldChg, terms.price));
    const { coin } = await describeChain(chainId);
    const creations = { createDesk: deskCreation(at.address, terms) };
    const loads = await estimateSteps(client, account.address, deskSteps(supply), creations, journal);
    const costWei = await priceLoads(client, loads, coin);
    print(`It takes up to ${formatEther(costWei)} ${coin} for gas. ${LICENCE_NOTE}`);
    await requireGasMoney(client, account.address, costWei);
    if (options.dryRun) return print("Nothing was sent.");
    if (!options.yes) await confirm();
    ({ address } = await deployDesk(at.address, terms, supply, runSteps(journal, account)));
  }
  writeDeploymentFile(file, { ...readDeploymentFile(file), desk: { address, ...terms } });
  print(`The desk is open at ${address}, as ${safe(file)} records. Give every server that file, and restart it.`);
}

async function divideSupply({ client, at }: Connection, wallet: Address, keptChg: bigint): Promise<Supply> {
  const [total, balance, isPaused] = await Promise.all([
    client.readContract({ ...at, functionName: "totalSupply" }),
    client.readContract({ ...at, functionName: "balanceOf", args: [wallet] }),
    client.readContract({ ...at, functionName: "paused" }),
  ]);
  if (isPaused) throw new Error("the contract is paused, so no CHG can move into a desk");
  if (balance <= keptChg)
    throw new Error(`${wallet} holds ${chg(balance)}, which leaves a desk nothing to sell. Use the treasury's key`);
  return { unsoldChg: balance - keptChg, soldChg: total - balance + keptChg };
}

async function printPlan({ client, at }: Connection, terms: DeskTerms, { unsoldChg, soldChg }: Supply): Promise<void> {
  const backing = formatStablecoin(stablecoinFor(soldChg, terms.price), terms.stablecoin);
  const [, , dailyBudget] = await client.readContract({ ...at, functionName: "getRewardPool" });
  print(`A desk for ChargeCoin ${at.address}`);
  printRows([
    ...termsRows(terms),
    ["For sale", `${chg(unsoldChg)}, which leave this key for good`],
    ["Backing", `${backing} from this key, for the ${chg(soldChg)} outside the desk`],
    ["Rewards", `up to ${money(dailyBudget, currencyOf(terms))} a day can be farmed. See: admin set-daily-budget`],
  ]);
}
