import {
  type Address,
  BaseError,
  ExecutionRevertedError,
  type Hex,
  type LocalAccount,
  type PublicClient,
  type TransactionReceipt,
} from "viem";
import { readRevert } from "../../contract/revert.ts";
import { nextNonce, sendSigned, signCall } from "../../contract/transact.ts";
import { print, printJson, warn } from "../terminal.ts";
import { loadAccount } from "../wallet.ts";
import type { SendOptions } from "./options.ts";
import { address } from "./values.ts";

export interface Transaction {
  to: Address;
  data: Hex;
  /** As whom `--calldata` simulates it, unless `--from` is given. */
  likelySender?: Address;
}

/** If the call would revert, throws the reason in plain words. */
export async function simulate(client: PublicClient, from: Address, { to, data }: Transaction): Promise<void> {
  try {
    await client.call({ account: from, to, data });
  } catch (cause) {
    const isRevert = cause instanceof BaseError && cause.walk((each) => each instanceof ExecutionRevertedError);
    const reason = readRevert(cause)?.explanation ?? (isRevert && "the call reverts, and gives no reason");
    throw reason ? new Error(`refused, and nothing was sent: ${reason}`, { cause }) : cause;
  }
}

/** Simulates, then sends and waits. With `--calldata` it prints the transaction instead, and gives no receipt. */
export async function submit(
  client: PublicClient,
  transaction: Transaction,
  options: SendOptions,
): Promise<TransactionReceipt | undefined> {
  const { to, data, likelySender } = transaction;
  if (options.calldata) {
    const from = options.from === undefined ? likelySender : address(options.from, "--from");
    if (from) await simulate(client, from, transaction);
    warn(from ? `Simulated as ${from}.` : "Not simulated as its sender: name that with --from.");
    printJson({ to, value: "0", data });
    return undefined;
  }
  if (options.from !== undefined) throw new Error("--from goes with --calldata. Otherwise the key is the sender");

  return sendAs(client, await loadAccount(options), transaction, print);
}

/** Simulates, then sends and waits. By default the hash goes to standard error, so that it spoils no `--json`. */
export async function sendAs(
  client: PublicClient,
  account: LocalAccount,
  { to, data }: Transaction,
  announce: (line: string) => void = warn,
): Promise<TransactionReceipt> {
  await simulate(client, account.address, { to, data });
  const nonce = await nextNonce(client, account.address);
  const signed = await signCall(client, account, { to, data }, nonce);
  if (signed.feeWarning) warn(signed.feeWarning);
  // Printed before it is sent: if the answer is lost, the hash shows whether it arrived.
  announce(`Sending ${signed.hash} as ${account.address}`);
  return sendSigned(client, signed);
}
