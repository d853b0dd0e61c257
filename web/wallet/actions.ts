import { getConnection } from "@wagmi/core";
import { type Account, type Address, type Client, createClient, custom, type Hex, type Transport } from "viem";
import { signMessage, signTypedData, simulateContract, writeContract } from "viem/actions";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import type { Signer } from "../../backend/sdk/client.ts";
import { shortHex } from "../format/quantities.ts";
import { sendAndAwait } from "./await-transaction.ts";
import { restore } from "./connection.ts";
import type { ContractCall, Deployment } from "./contract-call.ts";
import { inPlainWords } from "./errors.ts";
import { WalletError } from "./state.ts";

/** A client of the connected wallet, once that is on the right network and account. */
export async function open({ chainId }: Deployment, as?: Address): Promise<Client<Transport, undefined, Account>> {
  const { connector, address } = getConnection(await restore());
  if (!connector || !address) throw new WalletError("failed", "The wallet has disconnected. Connect it again.");
  if (as && as !== address) {
    const advice = `Switch it to ${shortHex(as)}, or sign out and in again.`;
    throw new WalletError("wrongAccount", `Your wallet is on the account ${shortHex(address)}. ${advice}`);
  }
  if ((await connector.getChainId()) !== chainId) {
    const failure = await connector.switchChain?.({ chainId }).catch((error: unknown) => error);
    if ((await connector.getChainId()) !== chainId) {
      const message = `Your wallet is on another network. Let it switch, or choose chain ${chainId} in it yourself.`;
      throw new WalletError("wrongNetwork", message, { cause: failure });
    }
  }
  const provider = (await connector.getProvider()) as Parameters<typeof custom>[0];
  return createClient({ account: address, transport: custom(provider, { retryCount: 0 }) });
}

export async function signer(deployment: Deployment, as?: Address): Promise<Signer> {
  const wallet = await open(deployment, as);
  return {
    address: wallet.account.address,
    signMessage: ({ message }) => inPlainWords(signMessage(wallet, { message })),
    signTypedData: (typedData) => inPlainWords(signTypedData(wallet, typedData)),
  };
}

export async function send(deployment: Deployment, call: ContractCall, as?: Address): Promise<Hex> {
  const wallet = await open(deployment, as);
  // The call's own type has matched its arguments to its function.
  const request = { address: deployment.contract, abi, chain: null, ...call } as never;
  // Tried first, as a wallet seldom says why the contract refuses.
  await inPlainWords(simulateContract(wallet, request));
  return sendAndAwait(wallet, () => writeContract(wallet, request));
}
