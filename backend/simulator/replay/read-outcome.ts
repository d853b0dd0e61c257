import type { Address, Hex, PublicClient } from "viem";
import { readEvents } from "../../chain/read-events.ts";
import { scan } from "../../chain/scan.ts";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import { readAccount } from "../../contract/account.ts";
import { EMPTY_LEDGER, postToLedger, totalOwed } from "../../contract/ledger.ts";
import type { DevDeployment } from "../dev-chain.ts";

/** A replay's result, read from the chain. Amounts are in base units. */
export type Outcome = Awaited<ReturnType<typeof readOutcome>>;

/** Reads only the chain, never the backend's database. `sessions` holds the ids of each session's legs. */
export async function readOutcome(client: PublicClient, { contract, startBlock }: DevDeployment, sessions: Hex[][]) {
  const head = Number(await client.getBlockNumber());
  const events = await Array.fromAsync(
    scan(client, { first: startBlock, last: head }, (from, to) => readEvents(client, contract, from, to)),
  );
  const starts = events.filter((event) => event.name === "SessionStarted");
  const settlements = events.filter((event) => event.name === "SessionSettled");
  const reports = settlements.map(({ args }) => args);

  function countIn(found: { args: { sessionId: Hex } }[]): number {
    const ids = new Set(found.map(({ args }) => args.sessionId));
    return sessions.filter((legs) => legs.every((id) => ids.has(id))).length;
  }
  async function claimable(addresses: Address[]): Promise<{ earnings: bigint; rewards: bigint }> {
    const accounts = await Promise.all([...new Set(addresses)].map((one) => readAccount(client, contract, one)));
    return {
      earnings: accounts.reduce((sum, { earnings }) => sum + earnings, 0n),
      rewards: accounts.reduce((sum, { rewards }) => sum + rewards, 0n),
    };
  }

  let gas = 0n;
  for (const hash of new Set([...starts, ...settlements].map((event) => event.transactionHash))) {
    gas += (await client.getTransactionReceipt({ hash })).gasUsed;
  }
  const owners = await claimable(reports.map(({ stationOwner }) => stationOwner));
  const drivers = await claimable(reports.map(({ driver }) => driver));
  const [pool] = await client.readContract({ address: contract, abi, functionName: "getRewardPool" });
  const { balance } = await readAccount(client, contract, contract);
  const ledger = events.reduce((posted, event) => postToLedger(posted, event), EMPTY_LEDGER);
  const owed = { earnings: owners.earnings, rewards: owners.rewards + drivers.rewards };

  return {
    sessions: countIn(starts),
    settled: countIn(settlements),
    energyWh: reports.reduce((sum, { usage }) => sum + usage.energyWh, 0),
    durationSeconds: reports.reduce((sum, { usage }) => sum + usage.chargingSeconds + usage.idleSeconds, 0),
    paid: reports.reduce((sum, { bill }) => sum + bill.cost, 0n),
    /** What the owners can claim, without their rewards. */
    earnings: owed.earnings,
    /** The stations' and the drivers' together. */
    rewards: owed.rewards,
    stationRewards: owners.rewards,
    driverRewards: drivers.rewards,
    /** Of the transactions that started and settled the sessions. */
    gasPerSession: Math.round(Number(gas) / sessions.length),
    // Both by the contract's events, and by what it says that each account can claim.
    solvent: balance === totalOwed(ledger) && balance === totalOwed({ ...ledger, ...owed, pool }),
  };
}
