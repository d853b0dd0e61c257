import {
  type Address,
  BaseError,
  ContractFunctionRevertedError,
  ContractFunctionZeroDataError,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  numberToHex,
  type PublicClient,
  zeroHash,
} from "viem";
import type { ReadLogs } from "./read-in-ranges.ts";
import { timelockAbi as abi } from "./timelock.generated.ts";

export interface Timelock {
  address: Address;
  delaySeconds: number;
}

/** An operation that is scheduled, and neither executed nor cancelled. */
export interface TimelockOperation {
  id: Hex;
  timelock: Address;
  calls: { target: Address; value: bigint; data: Hex }[];
  predecessor: Hex;
  salt: Hex;
  readyAtSeconds: number;
}

/** What `getTimestamp` returns for an operation that was executed. */
const DONE = 1n;

/** Undefined if the address is a key, or a contract of another kind. */
export async function findTimelock(client: PublicClient, address: Address): Promise<Timelock | undefined> {
  try {
    return { address, delaySeconds: Number(await client.readContract({ address, abi, functionName: "getMinDelay" })) };
  } catch (error) {
    const isNotTimelock = (cause: unknown): boolean =>
      cause instanceof ContractFunctionZeroDataError || cause instanceof ContractFunctionRevertedError;
    if (error instanceof BaseError && error.walk(isNotTimelock)) return undefined;
    throw error;
  }
}

/** Needs none of the timelock's history. */
export async function isWaiting(client: PublicClient, address: Address, id: Hex): Promise<boolean> {
  return (await client.readContract({ address, abi, functionName: "getTimestamp", args: [id] })) > DONE;
}

/** The salt counts how often this call has been executed, so that a call cannot be waiting twice. */
export async function scheduleData(
  client: PublicClient,
  { address, delaySeconds }: Timelock,
  call: { to: Address; data: Hex },
): Promise<{ id: Hex; data: Hex }> {
  for (let count = 0; ; count++) {
    const args = [call.to, 0n, call.data, zeroHash, numberToHex(count, { size: 32 })] as const;
    const id = await client.readContract({ address, abi, functionName: "hashOperation", args });
    const readyAt = await client.readContract({ address, abi, functionName: "getTimestamp", args: [id] });
    if (readyAt > DONE) throw new Error(`this call is already scheduled, as operation ${id}`);
    if (readyAt === DONE) continue;
    return { id, data: encodeFunctionData({ abi, functionName: "schedule", args: [...args, BigInt(delaySeconds)] }) };
  }
}

/** All waiting operations, whoever scheduled them and with whatever tool. */
export async function readOperations(
  client: PublicClient,
  address: Address,
  scanHistory: <Item>(readLogs: ReadLogs<Item>) => AsyncIterable<Item>,
): Promise<TimelockOperation[]> {
  const events = [getAbiItem({ abi, name: "CallScheduled" }), getAbiItem({ abi, name: "CallSalt" })];
  const ranges = scanHistory((from, to) =>
    client.getLogs({ address, events, strict: true, fromBlock: BigInt(from), toBlock: BigInt(to) }),
  );
  const scheduled = new Map<Hex, Omit<TimelockOperation, "readyAtSeconds">>();
  for await (const { args } of ranges) {
    const { id } = args;
    const operation = scheduled.get(id) ?? { id, timelock: address, calls: [], predecessor: zeroHash, salt: zeroHash };
    scheduled.set(id, operation);
    if ("salt" in args) {
      operation.salt = args.salt;
    } else {
      operation.predecessor = args.predecessor;
      operation.calls[Number(args.index)] = { target: args.target, value: args.value, data: args.data };
    }
  }

  const waiting: TimelockOperation[] = [];
  for (const operation of scheduled.values()) {
    const readyAt = await client.readContract({ address, abi, functionName: "getTimestamp", args: [operation.id] });
    if (readyAt > DONE) waiting.push({ ...operation, readyAtSeconds: Number(readyAt) });
  }
  return waiting;
}

/** The events of a single call and of a batch of one are alike: only the id tells them apart. */
export async function executeData(client: PublicClient, operation: TimelockOperation): Promise<Hex> {
  const { id, timelock: address, calls, predecessor, salt } = operation;
  if (calls[0]) {
    const args = [calls[0].target, calls[0].value, calls[0].data, predecessor, salt] as const;
    const singleId = await client.readContract({ address, abi, functionName: "hashOperation", args });
    if (singleId === id) return encodeFunctionData({ abi, functionName: "execute", args });
  }
  const targets = calls.map(({ target }) => target);
  const args = [targets, calls.map(({ value }) => value), calls.map(({ data }) => data), predecessor, salt] as const;
  return encodeFunctionData({ abi, functionName: "executeBatch", args });
}
