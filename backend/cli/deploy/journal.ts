import { existsSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { type Hex, isHash, type LocalAccount, type PublicClient, type TransactionReceipt } from "viem";
import { z } from "zod";
import {
  findReceipt,
  nextNonce,
  sendSigned,
  signCall,
  type TransactionRequest,
  waitForSuccess,
} from "../../contract/transact.ts";
import { readTextFile } from "../../platform/text-file.ts";
import { jsonText, writeJsonFile } from "../../platform/write-json-file.ts";

const journalSchema = z.object({
  plan: z.record(z.string(), z.unknown()),
  transactions: z.array(
    z.object({
      step: z.string(),
      nonce: z.int(),
      hash: z.custom<Hex>((value) => typeof value === "string" && isHash(value)),
    }),
  ),
});

export interface Journal {
  /** The receipt of the step's successful transaction, if it has had one. */
  findDone(step: string): Promise<TransactionReceipt | undefined>;
  /** A step must always be sent from the same account. */
  send(step: string, account: LocalAccount, call: TransactionRequest): Promise<TransactionReceipt>;
}

/** Each transaction is on disk before it is sent, so that no later run takes a step a second time. */
export function openJournal(
  client: PublicClient,
  file: string,
  wanted: object,
  toStartAnew = "name another place for a new one",
): Journal {
  const plan: Record<string, unknown> = JSON.parse(jsonText(wanted));
  const { transactions, plan: begun } = existsSync(file) ? readJournal(file) : { plan, transactions: [] };
  const changed = Object.keys({ ...begun, ...plan }).filter((key) => !isDeepStrictEqual(plan[key], begun[key]));
  if (changed.length > 0) {
    throw new Error(
      `${file} records a deployment with another ${changed.join(", ")}. ` +
        `Repeat its options to finish it, or ${toStartAnew}`,
    );
  }
  const attempts = (step: string) => transactions.filter((each) => each.step === step);

  async function findDone(step: string): Promise<TransactionReceipt | undefined> {
    const receipts = await Promise.all(attempts(step).map(({ hash }) => findReceipt(client, hash)));
    const done = receipts.find((receipt) => receipt?.status === "success");
    // Its block may still be being built.
    return done && waitForSuccess(client, done.transactionHash);
  }

  async function send(step: string, account: LocalAccount, call: TransactionRequest) {
    const nonce = await nextNonce(client, account.address);
    // Of two attempts with one nonce, only one can be mined. Under a later nonce, the earlier ones must have failed.
    const earlier = attempts(step).filter((attempt) => attempt.nonce !== nonce);
    for (const spent of new Set(earlier.map((attempt) => attempt.nonce))) {
      const sameNonce = earlier.filter((attempt) => attempt.nonce === spent);
      const receipts = await Promise.all(sameNonce.map((attempt) => findReceipt(client, attempt.hash)));
      const receipt = receipts.find(Boolean);
      if (receipt?.status === "success") return receipt;
      if (receipt) continue;
      throw new Error(
        `the endpoint does not know transaction ${sameNonce.at(-1)?.hash} (${step}), and the key has moved on. ` +
          `If a block explorer does not know it either, remove it from ${file} and run this again`,
      );
    }
    const signed = await signCall(client, account, call, nonce);
    transactions.push({ step, nonce, hash: signed.hash });
    writeJsonFile(file, { plan, transactions });
    return sendSigned(client, signed);
  }

  return { findDone, send };
}

function readJournal(file: string): z.output<typeof journalSchema> {
  const text = readTextFile(file, "the deployment's journal");
  try {
    return journalSchema.parse(JSON.parse(text));
  } catch {
    throw new Error(`${file} is not the journal of a deployment`);
  }
}
