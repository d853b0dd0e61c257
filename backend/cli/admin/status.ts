import { type Address, formatEther, zeroAddress } from "viem";
import { readEvents } from "../../chain/read-events.ts";
import { EMPTY_LEDGER, postToLedger, totalOwed } from "../../contract/ledger.ts";
import { readInRanges } from "../../contract/read-in-ranges.ts";
import { findTimelock } from "../../contract/timelock.ts";
import { type Connection, connect } from "../contract-call/connect.ts";
import type { ChainOptions } from "../contract-call/options.ts";
import { formatSeconds } from "../contract-call/values.ts";
import { chg } from "../format.ts";
import { print, printJson, printRows } from "../terminal.ts";

export async function showStatus(options: ChainOptions & { json?: boolean }): Promise<void> {
  const connection = await connect(options);
  const status = await readStatus(connection);
  if (!status.solvent) process.exitCode = 1;
  if (options.json) return printJson(status);

  const { owner, pendingOwner, registrar, oracle, rewards, owed } = status;
  const holder = async (address: Address): Promise<string> => {
    if (address === zeroAddress) return "none";
    const timelock = await findTimelock(connection.client, address);
    return timelock ? `${address}, a timelock of ${formatSeconds(timelock.delaySeconds)}` : address;
  };
  print(`ChargeCoin ${status.contract} on chain ${status.chainId}, at block ${status.blockNumber}`);
  printRows([
    ["State", status.paused ? "PAUSED" : "running"],
    ["Owner", await holder(owner)],
    ...(pendingOwner === zeroAddress ? [] : [["Offered to", `${await holder(pendingOwner)}, not yet accepted`]]),
    ["Registrar", await holder(registrar)],
    ["Oracle", oracle === zeroAddress ? "none" : `${oracle}, with ${formatEther(status.oracleBalanceWei)} ETH for gas`],
    ["Reward rates", `${rewards.driverBps / 100}% to the driver, ${rewards.stationBps / 100}% to the station`],
    ["Daily budget", `${chg(rewards.dailyBudget)}, of which ${chg(rewards.paidToday)} is paid today`],
    ["Reward pool", chg(owed.pool)],
    ["Prepayments", chg(owed.prepayments)],
    ["Deposits", chg(owed.deposits)],
    ["Unclaimed", `${chg(owed.earnings)} of earnings, ${chg(owed.rewards)} of rewards`],
    [
      "Solvency",
      `${status.solvent ? "solvent" : "MISMATCH"}: holds ${chg(status.balance)}, owes ${chg(totalOwed(owed))}`,
    ],
  ]);
}

/** All as of one block. What is owed is summed from the contract's events, with no help from a server. */
async function readStatus({ client, chainId, startBlock, at: latest }: Connection) {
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
  const [, paidToday, dailyBudget, driverBps, stationBps] = pool;
  const oracleBalanceWei = oracle === zeroAddress ? 0n : await client.getBalance({ address: oracle, blockNumber });

  let owed = EMPTY_LEDGER;
  const events = readInRanges(startBlock, Number(blockNumber), (from, to) => readEvents(client, at.address, from, to));
  for await (const event of events) owed = postToLedger(owed, event);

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
    rewards: { driverBps, stationBps, dailyBudget, paidToday },
    owed,
    balance,
    solvent: balance === totalOwed(owed),
  };
}
