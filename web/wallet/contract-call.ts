import type { ContractFunctionArgs, ContractFunctionName } from "viem";
import type { NetworkView } from "../../backend/api/routes/network.ts";
import type { chargeCoinAbi } from "../../backend/contract/abi.generated.ts";

export type Deployment = Pick<NetworkView, "chainId" | "contract">;

type Writes = ContractFunctionName<typeof chargeCoinAbi, "nonpayable">;

export type ContractCall = {
  [Name in Writes]: { functionName: Name; args: ContractFunctionArgs<typeof chargeCoinAbi, "nonpayable", Name> };
}[Writes];
