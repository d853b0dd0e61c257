import {
  type ContractFunctionArgs,
  type ContractFunctionName,
  type EncodeFunctionDataParameters,
  encodeDeployData,
  encodeFunctionData,
  type Hex,
  type LocalAccount,
  parseEventLogs,
  type TransactionReceipt,
} from "viem";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { chargeCoinBytecode as bytecode } from "../../backend/contract/bytecode.generated.ts";
import { stationKey } from "../../backend/contract/ids.ts";
import { type Deployment, topUpTypedData } from "../../backend/contract/typed-data.ts";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { FREE_TARIFF, PRESETS } from "../../backend/domain/pricing/tariff.ts";
import { type BenchChain, fixedAccount } from "./bench-chain.ts";

type Write = ContractFunctionName<typeof abi, "nonpayable">;

/** A deployed contract with its roles assigned and its reward pool funded. */
export interface Network {
  chain: BenchChain;
  deployment: Deployment;
  call<Name extends Write>(
    from: LocalAccount,
    functionName: Name,
    args: ContractFunctionArgs<typeof abi, "nonpayable", Name>,
  ): Promise<TransactionReceipt>;
}

export interface Driver {
  account: LocalAccount;
  nextNonce: bigint;
}

export interface Station {
  id: Hex;
  owner: LocalAccount;
  tariffId: number;
}

/** A driver, and the station at which they charge. */
export interface Visit {
  driver: Driver;
  station: Station;
}

export const TREASURY = fixedAccount("treasury");
export const ORACLE = fixedAccount("oracle");
const REGISTRAR = fixedAccount("registrar");
const RATED_POWER_W = 22_000;

export async function deployNetwork(chain: BenchChain): Promise<Network> {
  const data = encodeDeployData({ abi, bytecode, args: [TREASURY.address, TREASURY.address] });
  const { contractAddress: contract } = await chain.send(TREASURY, { data });
  if (!contract) throw new Error("the deployment made no contract");

  const call: Network["call"] = (from, functionName, args) => {
    const parameters = { abi, functionName, args } as EncodeFunctionDataParameters;
    return chain.send(from, { to: contract, data: encodeFunctionData(parameters) });
  };
  await call(TREASURY, "setOracle", [ORACLE.address]);
  await call(TREASURY, "setRegistrar", [REGISTRAR.address]);
  await call(TREASURY, "fundRewardPool", [parseAmount("100000")]);
  return { chain, deployment: { chainId: chain.id, contract }, call };
}

/** A driver who holds tokens and has never used the escrow. */
export async function addDriver({ call }: Network, name: string): Promise<Driver> {
  const account = fixedAccount(`driver ${name}`);
  await call(TREASURY, "transfer", [account.address, parseAmount("5000")]);
  return { account, nextNonce: 0n };
}

export async function addDeposit({ chain, deployment, call }: Network, driver: Driver): Promise<void> {
  const topUp = {
    driver: driver.account.address,
    amount: parseAmount("1000"),
    sessionCap: parseAmount("100"),
    dailyCap: parseAmount("400"),
    deadline: chain.nowSeconds() + 600,
    nonce: driver.nextNonce++,
  };
  await call(ORACLE, "topUpDeposit", [topUp, await driver.account.signTypedData(topUpTypedData(deployment, topUp))]);
}

/** A station on the `fast` preset, with an owner of its own. */
export async function addStation({ call }: Network, name: string): Promise<Station> {
  const station = { id: stationKey(name), owner: fixedAccount(`owner ${name}`), tariffId: PRESETS.fast.id };
  await call(REGISTRAR, "admitStation", [station.id, station.owner.address, RATED_POWER_W, station.tariffId]);
  return station;
}

/** Moves the station to a new tariff that no other station uses. */
export async function giveOwnTariff(network: Network, station: Station): Promise<void> {
  const tariff = { ...FREE_TARIFF, startFee: parseAmount("1"), perKwh: parseAmount("4.5") };
  const { logs } = await network.call(station.owner, "createTariff", [tariff]);
  const [created] = parseEventLogs({ abi, logs, eventName: "TariffCreated" });
  if (!created) throw new Error("no tariff was created");
  await setTariff(network, station, created.args.tariffId);
}

export async function setTariff({ call }: Network, station: Station, tariffId: number): Promise<void> {
  await call(station.owner, "setStationTariff", [station.id, tariffId]);
  station.tariffId = tariffId;
}
