import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import { FIRST_BALANCE } from "./fleet.ts";
import { ERRANDS } from "./promises.ts";

const [DRIVER_PERCENT, STATION_PERCENT] = [2n, 3n];

const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

/** Holds the contract's state against the `payments` that the chargers' logbooks call for. */
export async function judgeMoney({ drivers, owners }, payments, { client, contract, events }, verdict) {
  const read = (functionName, ...args) => client.readContract({ address: contract, abi, functionName, args });
  const [pool] = await read("getRewardPool");
  let owed = pool;

  for (const person of [...drivers, ...owners]) {
    const { address } = person.account;
    const paid = payments.filter(({ outlet }) => outlet.driver === person);
    const earned = payments.filter(({ outlet }) => outlet.station.owner === person);
    const due =
      (drivers.includes(person) ? FIRST_BALANCE : 0n) +
      sum(paid.map(({ cost }) => (cost * DRIVER_PERCENT) / 100n - cost)) +
      sum(earned.map(({ cost }) => (cost * STATION_PERCENT) / 100n + cost));
    const inContract = sum(await read("claimable", address)) + (await read("getDeposit", address)).balance;
    const held = inContract + (await read("balanceOf", address));
    if (held !== due) verdict.fail(`${person.name} has ${held} in all, and should have ${due}`);
    owed += inContract;
    judgeDepositChanges(person, events, verdict);
    const claims = events.filter(({ name, args }) => name === "Claimed" && args.account === address);
    if (claims.length > 0) verdict.count(drivers.includes(person) ? ERRANDS.claim : ERRANDS.ownerClaim, claims.length);
  }

  const balance = await read("balanceOf", contract);
  if (balance !== owed) verdict.fail(`the contract holds ${balance}, and owes ${owed}`);
  verdict.count("wallets that were added up", drivers.length + owners.length);
}

/** Each took effect once at most, and exactly once if its driver was told so. */
function judgeDepositChanges({ name: who, account, depositChanges }, events, verdict) {
  const open = new Set(depositChanges);
  for (const { name, args } of events) {
    if (!name.startsWith("Deposit") || args.driver !== account.address) continue;
    const asked = [...open].find((change) => change.name === name && change.amount === args.amount);
    if (open.delete(asked)) verdict.count(ERRANDS[asked.errand] ?? "first deposits");
    else verdict.fail(`${who}: ${name} of ${args.amount} was not asked for, or not that often`);
  }
  for (const { name, amount, isConfirmed } of open) {
    if (isConfirmed) verdict.fail(`${who}: ${name} of ${amount} was confirmed, and is not on the chain`);
  }
}
