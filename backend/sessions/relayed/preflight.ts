import { type EncodeFunctionDataParameters, encodeFunctionData } from "viem";
import { chargeCoinAbi } from "../../contract/abi.generated.ts";
import { readRevert } from "../../contract/revert.ts";
import { ERROR_CODES } from "../../domain/access/error-codes.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../oracle.ts";

/** How long a quote leaves a driver to sign, and us to relay. */
export const SIGN_WITHIN_SECONDS = 600;

type Invocation = Omit<EncodeFunctionDataParameters<typeof chargeCoinAbi>, "abi">;

/** Asks the contract whether it would take a call from the oracle, which costs no gas. Throws its reason if not. */
export async function dryRun({ client, deployment, address }: Oracle, invocation: Invocation): Promise<void> {
  const data = encodeFunctionData({ ...invocation, abi: chargeCoinAbi } as EncodeFunctionDataParameters);
  try {
    await client.call({ account: address, to: deployment.contract, data });
  } catch (error) {
    const revert = readRevert(error);
    if (!revert) throw error;
    const code = ERROR_CODES.find((each) => each.toLowerCase() === revert.name.toLowerCase()) ?? "unknown";
    throw new Problem(revert.name === "BadSignature" ? "invalid" : "conflict", code, `Refused: ${revert.explanation}.`);
  }
}
