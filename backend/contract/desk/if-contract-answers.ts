import { BaseError, ContractFunctionZeroDataError } from "viem";

/** Undefined if the contract has no such function. An endpoint's own failure is still thrown. */
export async function ifContractAnswers<Value>(read: Promise<Value>): Promise<Value | undefined> {
  try {
    return await read;
  } catch (error) {
    if (!(error instanceof BaseError)) throw error;
    if (error.walk((cause) => cause instanceof ContractFunctionZeroDataError)) return undefined;
    if (/revert/i.test(`${error.shortMessage} ${error.details}`)) return undefined;
    throw error;
  }
}
