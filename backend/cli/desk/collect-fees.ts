import { encodeFunctionData, parseEventLogs } from "viem";
import { chargeDeskAbi as abi } from "../../contract/desk/abi.generated.ts";
import { formatStablecoin } from "../../domain/pricing/currency.ts";
import { connect } from "../contract-call/connect.ts";
import type { SendOptions } from "../contract-call/options.ts";
import { submit } from "../contract-call/submit.ts";
import * as read from "../contract-call/values.ts";
import { print } from "../terminal.ts";

export async function collectFees(recipient: string | undefined, options: SendOptions): Promise<void> {
  const { client, desk, at } = await connect(options);
  if (!desk) throw new Error("the deployment file names no desk");
  const to = read.address(recipient ?? desk.operator, "the recipient");
  if ([at.address, desk.address, desk.stablecoin.address].includes(to))
    throw new Error("the recipient must be a wallet, and not one of the network's contracts");
  const data = encodeFunctionData({ abi, functionName: "collectFees", args: [to] });
  const receipt = await submit(client, { to: desk.address, data, likelySender: desk.operator }, options);
  for (const { args } of parseEventLogs({ abi, eventName: "FeesCollected", logs: receipt?.logs ?? [] }))
    print(`Paid ${formatStablecoin(args.stablecoin, desk.stablecoin)} to ${to}.`);
}
