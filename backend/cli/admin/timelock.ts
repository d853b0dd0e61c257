import { type Address, decodeFunctionData, encodeFunctionData, isHash, zeroAddress } from "viem";
import { scan } from "../../chain/scan.ts";
import { timelockAbi } from "../../contract/timelock.generated.ts";
import {
  executeData,
  findTimelock,
  isWaiting,
  readOperations,
  type TimelockOperation,
} from "../../contract/timelock.ts";
import { type Connection, connect } from "../contract-call/connect.ts";
import type { ChainOptions, SendOptions } from "../contract-call/options.ts";
import { submit } from "../contract-call/submit.ts";
import { resumableScan } from "../scan-options.ts";
import { print, printRows } from "../terminal.ts";

const NOT_WAITING = "no operation with this id is waiting. See: chargecoin admin timelock list";

export async function listOperations(options: ChainOptions): Promise<void> {
  const connection = await connect(options);
  const operations = await readWaiting(connection, options);
  if (operations.length === 0) print("No operation is waiting.");
  for (const operation of operations) {
    print(operation.id);
    printRows([...callRows(connection, operation), ["Due", dueAt(operation)]]);
  }
}

export async function execute(id: string, options: SendOptions): Promise<void> {
  const connection = await connect(options);
  const { client } = connection;
  const operation = await getWaiting(connection, id, options);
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
  const waiting = await locate(connection, id);
  const data = encodeFunctionData({ abi: timelockAbi, functionName: "cancel", args: [waiting.id] });
  if (await submit(connection.client, { to: waiting.timelock, data }, options)) print("Cancelled.");
}

/** The timelock that owns the contract, and the one that it is offered to. */
async function findTimelocks({ client, at }: Connection): Promise<Address[]> {
  const found: Address[] = [];
  for (const functionName of ["owner", "pendingOwner"] as const) {
    const timelock = await findTimelock(client, await client.readContract({ ...at, functionName }));
    if (timelock) found.push(timelock.address);
  }
  if (found.length === 0) throw new Error("the contract is neither owned by a timelock nor offered to one");
  return found;
}

/** Only a timelock's events say what its operations are. */
async function readWaiting(connection: Connection, { deployment }: ChainOptions): Promise<TimelockOperation[]> {
  const { client, startBlock } = connection;
  const blocks = { first: startBlock, last: Number(await client.getBlockNumber()) };
  const lists: TimelockOperation[][] = [];
  for (const address of await findTimelocks(connection)) {
    const options = resumableScan(`${deployment}.${address}.history`);
    lists.push(await readOperations(client, address, (readLogs) => scan(client, blocks, readLogs, options)));
  }
  return lists.flat();
}

async function locate(connection: Connection, text: string): Promise<Pick<TimelockOperation, "id" | "timelock">> {
  const id = text.trim().toLowerCase();
  for (const timelock of await findTimelocks(connection))
    if (isHash(id) && (await isWaiting(connection.client, timelock, id))) return { id, timelock };
  throw new Error(NOT_WAITING);
}

async function getWaiting(connection: Connection, text: string, options: ChainOptions): Promise<TimelockOperation> {
  const { id } = await locate(connection, text);
  const operation = (await readWaiting(connection, options)).find((each) => each.id === id);
  if (!operation) throw new Error(NOT_WAITING);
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
