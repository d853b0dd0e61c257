import { type EncodeFunctionDataParameters, encodeFunctionData } from "viem";
import { chargeCoinAbi } from "../contract/abi.generated.ts";
import { readRevert } from "../contract/revert.ts";
import { Problem } from "../runtime/problem.ts";
import type { Oracle } from "./oracle.ts";

type Invocation = Omit<EncodeFunctionDataParameters<typeof chargeCoinAbi>, "abi">;

/** Asks the contract whether it would take a call from the oracle, which costs no gas. Throws its reason if not. */
export async function dryRun({ client, deployment, address }: Oracle, invocation: Invocation): Promise<void> {
  const data = encodeFunctionData({ ...invocation, abi: chargeCoinAbi } as EncodeFunctionDataParameters);
  try {
    await client.call({ account: address, to: deployment.contract, data });
  } catch (error) {
    const revert = readRevert(error);
    if (!revert) throw error;
    const code = revert.name.replace(/^./, (initial) => initial.toLowerCase());
    throw new Problem(revert.name === "BadSignature" ? "invalid" : "conflict", code, `Refused: ${revert.explanation}.`);
  }
}
