import { Command } from "commander";
import { addServerOptions, type ServerOptions, signInWith } from "./server-options.ts";
import { print, printJson } from "./terminal.ts";

export const claimCommand = addServerOptions(
  new Command("claim").description("move a wallet's earnings and rewards into it, with no ETH"),
).action(async (options: ServerOptions) => {
  const [{ claim, getAccount }, { printStep }, { chg }] = await Promise.all([
    import("../sdk/index.ts"),
    import("./session-output.ts"),
    import("./format.ts"),
  ]);
  const { client, signer } = await signInWith(options);
  const { address } = signer;
  const { earnings, rewards } = await getAccount(client, address);
  const transactionHash = BigInt(earnings) + BigInt(rewards) > 0n ? await claim(client) : null;

  if (options.json) printJson({ address, earnings, rewards, transactionHash });
  else if (!transactionHash) print("There is nothing to claim.");
  else printStep("Claimed", `${chg(earnings)} of earnings and ${chg(rewards)} of rewards`, transactionHash);
});
