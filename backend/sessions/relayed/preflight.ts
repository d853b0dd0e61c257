import { type Address, type EncodeFunctionDataParameters, encodeFunctionData, type Hex } from "viem";
import { chargeCoinAbi } from "../../contract/abi.generated.ts";
import { readRevert } from "../../contract/revert.ts";
import { ERROR_CODES } from "../../domain/access/error-codes.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../oracle.ts";

/** How long a quote leaves a driver to sign, and us to relay. */
export const SIGN_WITHIN_SECONDS = 600;

type Invocation = Omit<EncodeFunctionDataParameters<typeof chargeCoinAbi>, "abi">;

/** Asks the contract whether it would take a call from the oracle, which costs no gas. Throws its reason if not. */
export function dryRun(oracle: Oracle, invocation: Invocation): Promise<void> {
  const data = encodeFunctionData({ ...invocation, abi: chargeCoinAbi } as EncodeFunctionDataParameters);
  return dryRunCall(oracle, { account: oracle.address, to: oracle.deployment.contract, data });
}

/** The same for a call from and to any address. */
export async function dryRunCall(
  { client }: Oracle,
  call: { account: Address; to: Address; data: Hex },
): Promise<void> {
  try {
    await client.call(call);
  } catch (error) {
    const revert = readRevert(error);
    if (!revert) throw error;
    const code = ERROR_CODES.find((each) => each.toLowerCase() === revert.name.toLowerCase()) ?? "unknown";
    throw new Problem(revert.name === "BadSignature" ? "invalid" : "conflict", code, `Refused: ${revert.explanation}.`);
  }
}
