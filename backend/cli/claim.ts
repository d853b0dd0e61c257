import { Command } from "commander";
import { addServerOptions, type ServerOptions, signInWith } from "./server-options.ts";
import { print, printJson } from "./terminal.ts";

export const claimCommand = addServerOptions(
  new Command("claim").description("move a wallet's earnings and rewards into it, with no ETH"),
).action(async (options: ServerOptions) => {
  const { printStep } = await import("./session-output.ts");
  const { money } = await import("./format.ts");
  const { serversCurrency } = await import("./money.ts");
  const { sdk, client, signer } = await signInWith(options);
  const { address } = signer;
  const currency = await serversCurrency(client);
  const { earnings, rewards } = await sdk.getAccount(client, address);
  const transactionHash = BigInt(earnings) + BigInt(rewards) > 0n ? await sdk.claim(client) : null;

  if (options.json) printJson({ address, earnings, rewards, transactionHash });
  else if (!transactionHash) print("There is nothing to claim.");
  else
    printStep(
      "Claimed",
      `${money(earnings, currency)} of earnings and ${money(rewards, currency)} of rewards`,
      transactionHash,
    );
});
