import { Command } from "commander";
import { addServerOptions, type ServerOptions, signInWith } from "./server-options.ts";
import { print, printJson } from "./terminal.ts";

export const claimCommand = addServerOptions(
  new Command("claim").description("move a wallet's earnings and rewards into it, with no ETH"),
).action(async (options: ServerOptions) => {
  const { printStep } = await import("./session-output.ts");
  const { chg } = await import("./format.ts");
  const { sdk, client, signer } = await signInWith(options);
  const { address } = signer;
  const { earnings, rewards } = await sdk.getAccount(client, address);
  const transactionHash = BigInt(earnings) + BigInt(rewards) > 0n ? await sdk.claim(client) : null;

  if (options.json) printJson({ address, earnings, rewards, transactionHash });
  else if (!transactionHash) print("There is nothing to claim.");
  else printStep("Claimed", `${chg(earnings)} of earnings and ${chg(rewards)} of rewards`, transactionHash);
});
