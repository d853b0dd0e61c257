import { BaseError } from "viem";
import { readRevert } from "../../backend/contract/revert.ts";
import { coinOf, lastNetwork } from "../api/network.ts";
import { WalletError } from "./state.ts";

/** The codes of EIP-1193 and of WalletConnect. */
const REJECTED = [4001, 5000];
/** What wallets answer while a prompt of theirs is open. */
const PENDING = -32002;

/** Passes on a wallet's answer, or fails with words for a person. */
export function inPlainWords<Result>(answer: Promise<Result>): Promise<Result> {
  return answer.catch((cause: unknown) => Promise.reject(explain(cause)));
}

function explain(cause: unknown): WalletError {
  if (cause instanceof WalletError) return cause;
  const failed = (message: string): WalletError => new WalletError("failed", message, { cause });
  if (REJECTED.some((code) => hasCode(cause, code)))
    return new WalletError("rejected", "You declined in your wallet, so that request was not signed.", { cause });
  if (hasCode(cause, PENDING)) return failed("Your wallet is waiting for you. Open it, and answer its request.");
  const revert = readRevert(cause);
  if (revert) return failed(`The contract refuses this: ${revert.explanation}.`);
  const said = cause instanceof BaseError ? cause.details || cause.shortMessage : (cause as Error | null)?.message;
  if (/insufficient funds|gas required exceeds/i.test(said ?? ""))
    return failed(
      `This wallet has too little ${coinOf(lastNetwork.get())} for the network's fee. Add some, and try again.`,
    );
  return failed(`Your wallet could not do this${said ? `. It said: ${said.slice(0, 200)}` : "."}`);
}

function hasCode(error: unknown, code: number): boolean {
  if (typeof error !== "object" || error === null) return false;
  return ("code" in error && error.code === code) || ("cause" in error && hasCode(error.cause, code));
}
