import { type Command, Option } from "commander";
import type { EncodeFunctionDataParameters } from "viem";
import type { chargeCoinAbi } from "../../contract/abi.generated.ts";
import { addKeyOption, type KeyOptions } from "../wallet.ts";

export interface ChainOptions {
  rpc?: string;
  deployment: string;
}

export interface SendOptions extends ChainOptions, KeyOptions {
  calldata?: boolean;
  from?: string;
}

export function addChainOptions(command: Command): Command {
  return command
    .addOption(new Option("--rpc <url>", "the chain's JSON-RPC endpoint").env("RPC_URL"))
    .addOption(
      new Option("--deployment <file>", "the deployment file").env("DEPLOYMENT_FILE").default("deployment.json"),
    );
}

export function addSendOptions(command: Command): Command {
  return addKeyOption(addChainOptions(command))
    .addOption(new Option("--calldata", "send nothing: print { to, value, data } for a multisig").conflicts("keyFile"))
    .option("--from <address>", "with --calldata, who will send it (default: the holder of the role)");
}

export type ContractCall = Pick<EncodeFunctionDataParameters<typeof chargeCoinAbi>, "functionName" | "args">;

export type Sender = "owner" | "pendingOwner" | "registrar" | "stationOwner" | "pendingStationOwner" | "anyone";

export interface CallOptions extends SendOptions {
  schedule?: boolean;
}
