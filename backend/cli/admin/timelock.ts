import { type Address, decodeFunctionData, encodeFunctionData, zeroAddress } from "viem";
import { timelockAbi } from "../../contract/timelock.generated.ts";
import { executeData, findTimelock, readOperations, type TimelockOperation } from "../../contract/timelock.ts";
import { type Connection, connect } from "../contract-call/connect.ts";
import type { ChainOptions, SendOptions } from "../contract-call/options.ts";
import { submit } from "../contract-call/submit.ts";
import { print, printRows } from "../terminal.ts";

export async function listOperations(options: ChainOptions): Promise<void> {
  const connection = await connect(options);
  const operations = await readWaiting(connection);
  if (operations.length === 0) print("No operation is waiting.");
  for (const operation of operations) {
    print(operation.id);
    printRows([...callRows(connection, operation), ["Due", dueAt(operation)]]);
  }
}

export async function execute(id: string, options: SendOptions): Promise<void> {
  const connection = await connect(options);
  const { client } = connection;
  const operation = await getWaiting(connection, id);
  const { timestamp } = await client.getBlock();
  if (operation.readyAtSeconds > timestamp) throw new Error(`the operation is not due until ${dueAt(operation)}`);

  const to = operation.timelock;
  const role = await client.readContract({ address: to, abi: timelockAbi, functionName: "EXECUTOR_ROLE" });
  const args = [role, zeroAddress] as const;
  const isOpen = await client.readContract({ address: to, abi: timelockAbi, functionName: "hasRole", args });
  const transaction = {
    to,
    data: await executeData(client, operation),
    likelySender: isOpen ? zeroAddress : undefined,
  };
  if (!(await submit(client, transaction, options))) return;
  print("Executed.");
  printRows(callRows(connection, operation));
}

export async function cancel(id: string, options: SendOptions): Promise<void> {
  const connection = await connect(options);
  const operation = await getWaiting(connection, id);
  const data = encodeFunctionData({ abi: timelockAbi, functionName: "cancel", args: [operation.id] });
  if (await submit(connection.client, { to: operation.timelock, data }, options)) print("Cancelled.");
}

/** The waiting operations of the timelock that owns the contract, and of the one that it is offered to. */
async function readWaiting({ client, at, startBlock }: Connection): Promise<TimelockOperation[]> {
  const lists: TimelockOperation[][] = [];
  for (const functionName of ["owner", "pendingOwner"] as const) {
    const timelock = await findTimelock(client, await client.readContract({ ...at, functionName }));
    if (timelock) lists.push(await readOperations(client, timelock.address, startBlock));
  }
  if (lists.length === 0) throw new Error("the contract is neither owned by a timelock nor offered to one");
  return lists.flat();
}

async function getWaiting(connection: Connection, id: string): Promise<TimelockOperation> {
  const operation = (await readWaiting(connection)).find((each) => each.id === id.trim().toLowerCase());
  if (!operation) throw new Error("no operation with this id is waiting. See: chargecoin admin timelock list");
  return operation;
}

/** Any proposer chooses the time, and may choose one beyond what a date can hold. */
function dueAt({ readyAtSeconds }: TimelockOperation): string {
  return new Date(readyAtSeconds * 1000).toJSON() ?? "the far future";
}

function callRows(connection: Connection, { timelock, calls }: TimelockOperation): string[][] {
  return calls.map((call) => ["Call", describeCall(connection, timelock, call)]);
}

function describeCall({ at }: Connection, timelock: Address, call: TimelockOperation["calls"][number]): string {
  const { target, value, data } = call;
  const raw = `${target} with ${value} wei and the data ${data}`;
  if (value > 0n || (target !== at.address && target !== timelock)) return raw;
  try {
    const { functionName, args = [] } = decodeFunctionData({ abi: target === timelock ? timelockAbi : at.abi, data });
    return `${target === timelock ? "timelock." : ""}${functionName}(${args.join(", ")})`;
  } catch {
    return raw;
  }
}
