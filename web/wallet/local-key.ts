import { type CreateConnectorFn, createConnector } from "@wagmi/core";
import { type Chain, createWalletClient, type Hex, http, type LocalAccount, numberToHex } from "viem";
import { localKey } from "./state.ts";

export const LOCAL_KEY = "localKey";

interface Provider {
  request(call: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** A wallet made of a key that the page holds. It signs without asking, so it is for play money only. */
export function localKeyConnector(): CreateConnectorFn {
  return createConnector<Provider>(({ chains: [chain] }) => ({
    id: LOCAL_KEY,
    type: LOCAL_KEY,
    name: "Demo wallet",
    // The cast is for wagmi's variant with capabilities, which nothing here asks for.
    connect: async () => ({ accounts: [(await account()).address], chainId: chain.id }) as never,
    disconnect: async () => localKey.set(null),
    getAccounts: async () => [(await account()).address],
    getChainId: async () => chain.id,
    getProvider: async () => ({ request: (call) => answer(chain, call) }),
    isAuthorized: async () => localKey.get() !== null,
    onAccountsChanged: () => undefined,
    onChainChanged: () => undefined,
    onDisconnect: () => undefined,
  }));
}

async function account(): Promise<LocalAccount> {
  const key = localKey.get();
  if (!key) throw new Error("The demo wallet has been disconnected.");
  return (await import("viem/accounts")).privateKeyToAccount(key.privateKey);
}

async function answer(chain: Chain, { method, params = [] }: Parameters<Provider["request"]>[0]): Promise<unknown> {
  const wallet = createWalletClient({ account: await account(), chain, transport: http() });
  switch (method) {
    case "eth_chainId":
      return numberToHex(chain.id);
    case "personal_sign":
      return wallet.signMessage({ message: { raw: params[0] as Hex } });
    case "eth_signTypedData_v4":
      return wallet.signTypedData(JSON.parse(params[1] as string));
    case "eth_sendTransaction": {
      const { to, data } = params[0] as { to: Hex; data: Hex };
      return wallet.sendTransaction({ to, data });
    }
    default:
      return (wallet as Provider).request({ method, params });
  }
}
