import type { Address, Hex, PrivateKeyAccount, PublicClient } from "viem";
import { createChainClient } from "../chain/client.ts";
import { readDeploymentFile } from "../contract/deployment-file.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { type Escrowed, findEscrowed, readEscrowed, reclaim } from "../sdk/reclaim.ts";
import { parseAddress } from "./address-argument.ts";
import { money } from "./format.ts";
import { deploymentsCurrency } from "./money.ts";
import { printStep } from "./session-output.ts";
import { print, printJson } from "./terminal.ts";
import { type KeyOptions, loadAccount } from "./wallet.ts";

export interface ReclaimOptions extends KeyOptions {
  rpc: string;
  contract?: string;
  deployment?: string;
  driver?: string;
  session?: string;
  dryRun?: boolean;
  json?: boolean;
}

export async function reclaimExpired(options: ReclaimOptions): Promise<void> {
  const { client, contract } = await connectToContract(options);
  let account: PrivateKeyAccount | undefined;
  const key = async (): Promise<PrivateKeyAccount> => (account ??= await loadAccount(options));

  async function find({ session, driver }: ReclaimOptions): Promise<Escrowed[]> {
    if (session === undefined) {
      const wallet = driver === undefined ? (await key()).address : parseAddress(driver, "--driver");
      return findEscrowed(client, contract, wallet);
    }
    if (!/^0x[0-9a-f]{64}$/i.test(session)) throw new Error("--session must be 0x and 64 hex digits");
    return [await readEscrowed(client, contract, session as Hex)].filter((each) => each !== undefined);
  }

  const escrowed = await find(options);
  const { timestamp } = await client.getBlock();
  const currency = deploymentsCurrency(options.deployment ?? "");
  const sessions = [];
  for (const { key: sessionKey, prepayment, expiry } of escrowed) {
    const [expired, expiresAt] = [expiry <= timestamp, new Date(expiry * 1000).toISOString()];
    const transactionHash = expired && !options.dryRun ? await send(client, contract, await key(), sessionKey) : null;
    sessions.push({ key: sessionKey, prepayment, expiresAt, expired, transactionHash });
    if (options.json) continue;
    if (transactionHash)
      printStep("Reclaimed", `${money(prepayment, currency)} is back in the driver's wallet`, transactionHash);
    else
      print(
        `${money(prepayment, currency)} can be reclaimed ${expired ? "now" : `from ${expiresAt}`}: session ${sessionKey}`,
      );
  }
  if (options.json) printJson({ sessions });
  else if (sessions.length === 0) print("No prepayment is in escrow.");
}

async function connectToContract(options: ReclaimOptions): Promise<{ client: PublicClient; contract: Address }> {
  if (!/^https?:$/.test(URL.parse(options.rpc)?.protocol ?? "")) throw new Error("--rpc must be an http or https URL");
  if (!options.contract && !options.deployment) throw new Error("name the contract with --contract or --deployment");
  const contract = options.deployment
    ? readDeploymentFile(options.deployment).contract
    : parseAddress(options.contract ?? "", "--contract");

  const client = createChainClient(options.rpc);
  const code = await client.getCode({ address: contract }).catch((error: unknown) => {
    throw new Error(`--rpc does not answer: ${errorSummary(error)}`);
  });
  if (!code) throw new Error(`there is no contract at ${contract} on the chain of --rpc`);
  return { client, contract };
}

async function send(client: PublicClient, contract: Address, payer: PrivateKeyAccount, key: Hex): Promise<Hex> {
  if ((await client.getBalance(payer)) > 0n) return reclaim(client, contract, payer, key);
  throw new Error(
    `${payer.address} has no money for the gas. Send it a little, or use another wallet's key with --driver`,
  );
}
