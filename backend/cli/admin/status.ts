import { type Address, formatEther, zeroAddress } from "viem";
import { readEvents } from "../../chain/read-events.ts";
import { ScanTooLong, scan } from "../../chain/scan.ts";
import { readBacking } from "../../contract/desk/desk.ts";
import { describeChain } from "../../contract/known-chains.ts";
import { EMPTY_LEDGER, type Ledger, postToLedger, totalOwed } from "../../contract/ledger.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { type Currency, currencyOf } from "../../domain/pricing/currency.ts";
import { type Connection, connect } from "../contract-call/connect.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import { formatSeconds } from "../contract-call/values.ts";
import { deskRows } from "../desk/rows.ts";
import { chg, money, moneyAndChg } from "../format.ts";
import { resumableScan } from "../scan-options.ts";
import { print, printJson, printRows, warn } from "../terminal.ts";

export interface StatusOptions extends ChainOptions {
  json?: boolean;
  solvency?: boolean;
}

/** Unless the solvency is asked for, a provider of narrow ranges gets no more queries than this. */
const FEW_QUERIES = 50;

export async function showStatus(options: StatusOptions): Promise<void> {
  const connection = await connect(options);
  const state = await readState(connection);
  const owed = await readOwed(connection, state.blockNumber, options);
  const { client, at, desk } = connection;
  const currency = currencyOf(desk);
  const backing = desk && (await readBacking(client, at.address, desk));
  const solvent = backing?.isBacked !== false && owed && state.balance === totalOwed(owed);
  const status = { ...state, owed, solvent, desk: desk && { ...desk, backing } };
  if (status.solvent === false) process.exitCode = 1;
  if (options.json) return printJson(status);

  const { owner, pendingOwner, registrar, oracle, rewards } = status;
  const { coin } = await describeChain(status.chainId);
  const holder = async (address: Address): Promise<string> => {
    if (address === zeroAddress) return "none";
    const timelock = await findTimelock(client, address);
    return timelock ? `${address}, a timelock of ${formatSeconds(timelock.delaySeconds)}` : address;
  };
  print(`ChargeCoin ${status.contract} on chain ${status.chainId}, at block ${status.blockNumber}`);
  printRows([
    ["State", status.paused ? "PAUSED" : "running"],
    ["Owner", await holder(owner)],
    ...(pendingOwner === zeroAddress ? [] : [["Offered to", `${await holder(pendingOwner)}, not yet accepted`]]),
    ["Registrar", await holder(registrar)],
    [
      "Oracle",
      oracle === zeroAddress ? "none" : `${oracle}, with ${formatEther(status.oracleBalanceWei)} ${coin} for gas`,
    ],
    ["Reward rates", `${rewards.driverBps / 100}% to the driver, ${rewards.stationBps / 100}% to the station`],
    [
      "Daily budget",
      `${money(rewards.dailyBudget, currency)}, of which ${money(rewards.paidToday, currency)} is paid today`,
    ],
    ["Reward pool", moneyAndChg(rewards.pool, currency)],
    ...(owed ? owedRows(owed, status.balance, currency) : [["Solvency", `not checked: holds ${chg(status.balance)}`]]),
    ...(desk && backing ? deskRows(desk, backing) : []),
  ]);
}

function owedRows(owed: Ledger, balance: bigint, currency: Currency): string[][] {
  const verdict = balance === totalOwed(owed) ? "solvent" : "MISMATCH";
  return [
    ["Prepayments", money(owed.prepayments, currency)],
    ["Deposits", money(owed.deposits, currency)],
    ["Unclaimed", `${money(owed.earnings, currency)} of earnings, ${money(owed.rewards, currency)} of rewards`],
    ["Solvency", `${verdict}: holds ${chg(balance)}, owes ${chg(totalOwed(owed))}`],
  ];
}

/** The contract keeps no totals, so they are summed from its events, with no help from a server. */
async function readOwed(
  { client, startBlock, at }: Connection,
  last: number,
  options: StatusOptions,
): Promise<Ledger | null> {
  const readLogs = (from: number, to: number) => readEvents(client, at.address, from, to);
  const scanning = {
    ...resumableScan(`${options.deployment}.${at.address}.history`),
    maxQueries: options.solvency ? Infinity : FEW_QUERIES,
  };
  let owed = EMPTY_LEDGER;
  try {
    for await (const event of scan(client, { first: startBlock, last }, readLogs, scanning))
      owed = postToLedger(owed, event);
    return owed;
  } catch (error) {
    if (!(error instanceof ScanTooLong)) throw error;
    warn(`The solvency was not checked: ${error.message}. Add --solvency to read it.`);
    return null;
  }
}

/** All as of one block. */
async function readState({ client, chainId, at: latest }: Connection) {
  const blockNumber = await client.getBlockNumber();
  const at = { ...latest, blockNumber };
  const [owner, pendingOwner, registrar, oracle, paused, pool, balance] = await Promise.all([
    client.readContract({ ...at, functionName: "owner" }),
    client.readContract({ ...at, functionName: "pendingOwner" }),
    client.readContract({ ...at, functionName: "registrar" }),
    client.readContract({ ...at, functionName: "oracle" }),
    client.readContract({ ...at, functionName: "paused" }),
    client.readContract({ ...at, functionName: "getRewardPool" }),
    client.readContract({ ...at, functionName: "balanceOf", args: [at.address] }),
  ]);
  const [poolBalance, paidToday, dailyBudget, driverBps, stationBps] = pool;
  const oracleBalanceWei = oracle === zeroAddress ? 0n : await client.getBalance({ address: oracle, blockNumber });

  return {
    chainId,
    contract: at.address,
    blockNumber: Number(blockNumber),
    paused,
    owner,
    pendingOwner,
    registrar,
    oracle,
    oracleBalanceWei,
    rewards: { driverBps, stationBps, dailyBudget, paidToday, pool: poolBalance },
    balance,
  };
}
