import { existsSync, mkdirSync } from "node:fs";
import { encodeFunctionData, formatEther } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { callLoad, type DeploymentPlan, SUPPLY } from "../../contract/deploy.ts";
import { requireGasMoney } from "../../contract/fees.ts";
import { readSlotGas } from "../../contract/gas.ts";
import { describeChain } from "../../contract/known-chains.ts";
import { currencyOf, formatPrice } from "../../domain/pricing/currency.ts";
import { writeWholeFile } from "../../platform/write-json-file.ts";
import { confirm } from "../confirm.ts";
import { connectToChain } from "../contract-call/connect.ts";
import { priceLoads } from "../deploy/cost.ts";
import { deskAndRewardRows, requirePoolBacking } from "../deploy/desk.ts";
import { openJournal } from "../deploy/journal.ts";
import { readPlan } from "../deploy/plan.ts";
import { estimateRemaining, refuseOtherDeployment, takeStep, takeSteps } from "../deploy/steps.ts";
import { LICENCE_NOTE } from "../desk/terms.ts";
import { chg } from "../format.ts";
import { print, printRows, safe } from "../terminal.ts";
import { loadAccount } from "../wallet.ts";
import { addFirstStation, stationSteps } from "./first-station.ts";
import { readFunding } from "./funding.ts";
import { findOrMakeKey, type Key } from "./keys.ts";
import {
  DRIVER_AMOUNT,
  type FirstStation,
  type InitOptions,
  type InitPlan,
  readInitPlan,
  readStation,
} from "./plan.ts";
import { type Keys, printNextSteps } from "./report.ts";
import { settingsText } from "./settings-file.ts";

/** A key that is given gas money. */
interface Grant {
  step: string;
  role: string;
  key: Key;
  valueWei: bigint;
}

export async function init(options: InitOptions): Promise<void> {
  const plan = readInitPlan(options);
  const { files } = plan;
  // It is written last, and may have been edited since.
  if (existsSync(files.settings))
    throw new Error(`${files.settings} exists, so this folder has a network. For another one, name another --dir`);
  const { client, chainId } = await connectToChain(options);
  const { name, coin } = await describeChain(chainId);
  const deployer = await loadAccount(options);

  const journalFile = `${files.deployment}.journal`;
  const keys = findOrMakeKeys(plan, options.stablecoin !== undefined, existsSync(journalFile));
  const { owner, registrar, oracle, stationOwner, driver } = keys;
  const deployment = await readPlan(client, deployer.address, {
    ...options,
    owner: owner.account.address,
    registrar: registrar.account.address,
    oracle: oracle.account.address,
  });
  const { desk, rewardPool } = deployment;
  const mostPool = SUPPLY - DRIVER_AMOUNT;
  if (rewardPool > mostPool) throw new Error(`--reward-pool must be at most ${chg(mostPool)}`);
  const station = plan.hasStation ? readStation(options, currencyOf(desk)) : undefined;
  const journal = openJournal(client, journalFile, { chainId, ...deployment, station: station ?? null });
  await refuseOtherDeployment(files.deployment, journal);
  const operators = [deployer.address, registrar.account.address];
  const settings = settingsText(plan, {
    rpcUrl: options.rpc ?? "",
    oracleKeyFile: oracle.file,
    operators,
    currency: currencyOf(desk),
  });

  const grants = planGrants(keys, await readFunding(client, options.sessions));
  const loads = await estimateRemaining(client, deployment, journal);
  let grantedWei = 0n;
  for (const step of [...grants.map(({ step }) => step), ...(station ? stationSteps(keys) : [])]) {
    if (await journal.findDone(step)) continue;
    loads.push(callLoad(await readSlotGas(client)));
    grantedWei += grants.find((grant) => grant.step === step)?.valueWei ?? 0n;
  }
  const gasWei = await priceLoads(client, loads, coin);

  print(`A new network on ${safe(name)}, paid for by ${deployer.address}`);
  printPlan(station, deployment, grants, coin);
  print(
    `It takes up to ${formatEther(gasWei + grantedWei)} ${coin}, of which ${formatEther(grantedWei)} go to those keys.`,
  );
  await requireGasMoney(client, deployer.address, gasWei + grantedWei);
  await requirePoolBacking(client, deployment, journal);
  if (options.dryRun) return print("Nothing was sent or written. The real run makes other keys.");
  if (!options.yes) await confirm();

  mkdirSync(files.keys, { recursive: true, mode: 0o700 });
  for (const key of [owner, registrar, oracle, stationOwner, driver]) key?.save();
  const { contract } = await takeSteps(journal, deployment, deployer, { file: files.deployment, chainId });
  for (const { step, role, key, valueWei } of grants) {
    const label = `Fund the ${role.toLowerCase()}`;
    await takeStep(journal, { step, label }, deployer, { to: key.account.address, data: "0x", value: valueWei });
  }
  await takeStep(journal, { step: "acceptOwnership", label: "Accept the ownership" }, owner.account, {
    to: contract,
    data: encodeFunctionData({ abi, functionName: "acceptOwnership" }),
  });
  if (station && stationOwner) {
    await addFirstStation(journal, contract, station, {
      deployer,
      registrar: registrar.account,
      stationOwner: stationOwner.account.address,
      driver: driver?.account.address,
    });
  }
  writeWholeFile(files.settings, settings, 0o600);
  print(`ChargeCoin is at ${contract}.`);
  printNextSteps(plan, keys, station, desk);
}

function findOrMakeKeys({ files, hasStation }: InitPlan, hasDesk: boolean, isInUse: boolean): Keys {
  const key = (name: string): Key => findOrMakeKey(files.keys, name, isInUse);
  return {
    owner: key("owner"),
    registrar: key("registrar"),
    oracle: key("oracle"),
    stationOwner: hasStation ? key("station-owner") : undefined,
    driver: hasStation && !hasDesk ? key("driver") : undefined,
  };
}

/** A driver needs no gas money. */
function planGrants(keys: Keys, { oracleWei, roleWei }: { oracleWei: bigint; roleWei: bigint }): Grant[] {
  const { owner, registrar, oracle, stationOwner } = keys;
  return [
    { step: "fundOwner", role: "Owner", key: owner, valueWei: roleWei },
    { step: "fundRegistrar", role: "Registrar", key: registrar, valueWei: roleWei },
    { step: "fundOracle", role: "Oracle", key: oracle, valueWei: oracleWei },
    ...(stationOwner
      ? [{ step: "fundStationOwner", role: "Station owner", key: stationOwner, valueWei: roleWei }]
      : []),
  ];
}

function printPlan(station: FirstStation | undefined, deployment: DeploymentPlan, grants: Grant[], coin: string): void {
  const { treasury, rewardPool, desk } = deployment;
  const kept = SUPPLY - rewardPool - (station ? DRIVER_AMOUNT : 0n);
  printRows([
    ...grants.map(({ role, key, valueWei }) => [role, `${key.account.address}, with ${formatEther(valueWei)} ${coin}`]),
    ...(desk ? [] : [["Treasury", `${treasury}, with ${chg(kept)}`]]),
    ...deskAndRewardRows(deployment),
  ]);
  if (desk) print(LICENCE_NOTE);
  if (!station) return;
  const terms = `${station.ratedPowerW / 1000} kW, ${formatPrice(station.perKwh, currencyOf(desk))} a kWh`;
  const driver = desk ? "" : `, and a driver's key gets ${chg(DRIVER_AMOUNT)}`;
  print(`Station ${safe(station.id)} is admitted at ${terms}${driver}.`);
}
