import { type CreateConnectorFn, createConnector } from "@wagmi/core";
import type UniversalProvider from "@walletconnect/universal-provider";
import { type Address, getAddress } from "viem";
import { pairingUri, WalletError } from "./state.ts";

const METHODS = ["personal_sign", "eth_signTypedData_v4", "eth_sendTransaction"];

/** A wallet in another app or on another device. Its session is for our one chain, so there is none to switch to. */
export function walletConnectConnector(projectId: string): CreateConnectorFn {
  return createConnector<UniversalProvider>(({ chains: [chain], emitter, storage }) => {
    const chainName = `eip155:${chain.id}`;
    let started: Promise<UniversalProvider> | undefined;

    async function start(): Promise<UniversalProvider> {
      const { origin } = location;
      const metadata = { name: "ChargeCoin", description: "EV charging", url: origin, icons: [`${origin}/icon.svg`] };
      const library = await import("@walletconnect/universal-provider");
      const provider = await library.UniversalProvider.init({ projectId, metadata, telemetryEnabled: false });
      provider.on("display_uri", pairingUri.set);
      provider.on("session_delete", () => emitter.emit("disconnect"));
      provider.on("session_update", async () => emitter.emit("change", { accounts: await getAccounts() }));
      return provider;
    }

    function getProvider(): Promise<UniversalProvider> {
      started ??= start();
      return started;
    }

    async function getAccounts(): Promise<Address[]> {
      const namespaces = Object.values((await getProvider()).session?.namespaces ?? {});
      const ours = namespaces.flatMap(({ accounts }) => accounts).filter((name) => name.startsWith(`${chainName}:`));
      return ours.map((name) => getAddress(name.slice(chainName.length + 1)));
    }

    async function pair(): Promise<void> {
      const [rpcUrl] = chain.rpcUrls.default.http;
      const rpcMap = rpcUrl ? { [chain.id]: rpcUrl } : undefined;
      const eip155 = { chains: [chainName], methods: METHODS, events: ["accountsChanged", "chainChanged"], rpcMap };
      await (await getProvider()).connect({ optionalNamespaces: { eip155 } }).finally(() => pairingUri.set(null));
    }

    return {
      id: "walletConnect",
      type: "walletConnect",
      name: "WalletConnect",
      getAccounts,
      getChainId: async () => chain.id,
      // wagmi asks every connector for its provider on each visit, and this one costs a large download.
      getProvider: async () =>
        started || (await storage?.getItem("recentConnectorId")) === "walletConnect"
          ? getProvider()
          : (undefined as never),
      isAuthorized: async () => (await getAccounts()).length > 0,
      async connect() {
        if ((await getAccounts()).length === 0) await pair();
        const accounts = await getAccounts();
        if (accounts.length === 0)
          throw new WalletError("wrongNetwork", `That wallet does not offer chain ${chain.id}.`);
        return { accounts, chainId: chain.id } as never;
      },
      // It may have ended at the other side already.
      disconnect: async () => (await getProvider()).disconnect().catch(() => undefined),
      onAccountsChanged: () => undefined,
      onChainChanged: () => undefined,
      onDisconnect: () => undefined,
    };
  });
}
