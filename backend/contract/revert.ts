import { BaseError, decodeErrorResult, type Hex, isHex } from "viem";
import { chargeCoinAbi } from "./abi.generated.ts";
import { explainError } from "./explain-error.ts";
import { explainRefusal, type ItemRefusal, refusalOf } from "./refusals.ts";
import { timelockAbi } from "./timelock.generated.ts";

export interface Revert {
  /** The contract's error, or the refusal that it carries. */
  name: ItemRefusal | string;
  /** For a user, as part of a sentence. */
  explanation: string;
}

/** Why the contract refused, if that is what this error from viem says. Undefined for any other failure. */
export function readRevert(error: unknown): Revert | undefined {
  const data = revertData(error);
  if (!data) return undefined;
  try {
    const decoded = decodeErrorResult({ abi: [...chargeCoinAbi, ...timelockAbi], data });
    if (decoded.errorName === "RequestRefused") return refused(decoded.args[0]);
    if (decoded.errorName === "SettlementRefused") return refused(decoded.args[1]);
    return { name: decoded.errorName, explanation: explainError(decoded) };
  } catch {
    return { name: "Unknown", explanation: `the contract reverted with ${data.slice(0, 10)}` };
  }
}

function refused(code: number): Revert {
  const name = refusalOf(code);
  return { name, explanation: explainRefusal(name) };
}

/** Nodes put it in `data` or in `data.data`, and viem's contract errors in `raw`. */
function revertData(error: unknown): Hex | undefined {
  let cause: unknown = error instanceof BaseError ? error : undefined;
  while (typeof cause === "object" && cause !== null) {
    const { raw, data, cause: next } = cause as { raw?: unknown; data?: unknown; cause?: unknown };
    const nested = typeof data === "object" && data !== null && "data" in data ? data.data : undefined;
    const found = [raw, data, nested].find((value): value is Hex => isHex(value) && value.length >= 10);
    if (found) return found;
    cause = next;
  }
  return undefined;
}
