import { type Address, encodeFunctionData, type Hex } from "viem";
import { readAccount } from "../contract/account.ts";
import { type Currency, currencyOf } from "../domain/pricing/currency.ts";
import { ApiError } from "../sdk/index.ts";
import { connect } from "./contract-call/connect.ts";
import type { ChainOptions } from "./contract-call/options.ts";
import { sendAs } from "./contract-call/submit.ts";
import { isServersFault, withChainDefaults } from "./direct-way.ts";
import { money } from "./format.ts";
import { serversCurrency } from "./money.ts";
import { type ServerOptions, signInWith } from "./server-options.ts";
import { printStep } from "./session-output.ts";
import { print, printJson } from "./terminal.ts";
import { loadAccount } from "./wallet.ts";

export type ClaimOptions = ServerOptions & Partial<ChainOptions>;

interface Claimable {
  address: Address;
  currency: Currency;
  earnings: bigint;
  rewards: bigint;
  claim(): Promise<Hex>;
}

export async function claimEarnings(options: ClaimOptions): Promise<void> {
  const isDirect = (options.rpc ?? options.deployment) !== undefined;
  const { address, currency, earnings, rewards, claim } = await (isDirect
    ? fromChain(options)
    : fromServer(options).catch(adviseDirectWay));
  const transactionHash = earnings + rewards > 0n ? await claim() : null;

  if (options.json) return printJson({ address, earnings, rewards, transactionHash });
  if (!transactionHash) return print("There is nothing to claim.");
  const claimed = `${money(earnings, currency)} of earnings and ${money(rewards, currency)} of rewards`;
  printStep("Claimed", claimed, transactionHash);
}

async function fromServer(options: ClaimOptions): Promise<Claimable> {
  const { sdk, client, signer } = await signInWith(options);
  const { earnings, rewards } = await sdk.getAccount(client, signer.address);
  return {
    address: signer.address,
    currency: await serversCurrency(client),
    earnings: BigInt(earnings),
    rewards: BigInt(rewards),
    claim: () => sdk.claim(client).catch(adviseDirectWay),
  };
}

async function fromChain(options: ClaimOptions): Promise<Claimable> {
  const { client, at, desk } = await connect(withChainDefaults(options));
  const account = await loadAccount(options);
  const { address } = account;
  const { earnings, rewards } = await readAccount(client, at.address, address);
  const data = encodeFunctionData({ abi: at.abi, functionName: "claim", args: [address] });
  return {
    address,
    currency: currencyOf(desk),
    earnings,
    rewards,
    claim: async () => (await sendAs(client, account, { to: at.address, data })).transactionHash,
  };
}

function adviseDirectWay(error: unknown): never {
  const isTooSmall = error instanceof ApiError && error.code === "claimTooSmall";
  if (!isTooSmall && !isServersFault(error)) throw error;
  throw new Error(`${error.message} To pay the gas yourself, add --rpc URL and --deployment FILE.`, { cause: error });
}
