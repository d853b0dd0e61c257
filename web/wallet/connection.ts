import {
  type Config,
  type Connector,
  connect,
  createConfig,
  disconnect,
  getConnection,
  injected,
  reconnect,
  watchConnection,
} from "@wagmi/core";
import { type Chain, defineChain, type Hex, http } from "viem";
import type { NetworkView } from "../../backend/api/routes/network.ts";
import { coinOf, lastNetwork, loadNetwork } from "../api/network.ts";
import { inPlainWords } from "./errors.ts";
import { LOCAL_KEY, localKeyConnector } from "./local-key.ts";
import { choice, connected, localKey, wasConnected } from "./state.ts";
import { walletConnectConnector } from "./wallet-connect.ts";

/** A server that hangs must not keep a wallet from its money. */
const SERVER_PATIENCE_MS = 5000;

let restored: Promise<Config> | undefined;

/** Sets wagmi up, once, with the wallet of the last visit if that is still willing. */
export function restore(): Promise<Config> {
  restored ??= start();
  return restored;
}

async function start(): Promise<Config> {
  const patience = new Promise<null>((resolve) => setTimeout(resolve, SERVER_PATIENCE_MS, null));
  const network = (await Promise.race([loadNetwork().catch(() => null), patience])) ?? lastNetwork.get();
  const chain = chainOf(network);
  const remote = network?.walletConnectProjectId ? [walletConnectConnector(network.walletConnectProjectId)] : [];
  const config = createConfig({
    chains: [chain],
    transports: { [chain.id]: http() },
    connectors: [injected(), ...remote, localKeyConnector()],
  });
  watchConnection(config, {
    onChange: ({ address, chainId, connector, status }) => {
      if (status === "connecting" || status === "reconnecting") return;
      const wallet = address && chainId ? { address, chainId, name: nameOf(connector) } : null;
      connected.set(wallet);
      wasConnected.set(wallet !== null);
      if (!wallet) return;
      choice.get()?.resolve(wallet);
      choice.set(null);
    },
  });
  if (wasConnected.get()) await reconnect(config);
  return config;
}

/** What a wallet is told when it has to add the network. With no server to ask, the wallet's own network is used. */
function chainOf(network: NetworkView | null): Chain {
  const coin = coinOf(network);
  return defineChain({
    id: network?.chainId ?? 1,
    name: network?.demo ? "ChargeCoin demo" : (network?.chainName ?? `Chain ${network?.chainId ?? 1}`),
    nativeCurrency: { name: coin === "ETH" ? "Ether" : coin, symbol: coin, decimals: 18 },
    rpcUrls: { default: { http: network?.rpcUrl ? [network.rpcUrl] : [] } },
    blockExplorers: network?.explorerUrl ? { default: { name: "Explorer", url: network.explorerUrl } } : undefined,
  });
}

export function nameOf({ id, name }: Connector): string {
  if (id === LOCAL_KEY) return localKey.get()?.name ?? name;
  return id === "injected" ? "Browser wallet" : name;
}

/** The wallets that announce themselves, or else the browser's nameless one, and WalletConnect. */
export async function listWallets(): Promise<Connector[]> {
  const offered = (await restore()).connectors.filter(({ id }) => id !== LOCAL_KEY);
  const isAnnounced = offered.some(({ id, type }) => type === "injected" && id !== "injected");
  return offered.filter(({ id }) => id !== "injected" || (!isAnnounced && "ethereum" in window));
}

export async function connectTo(connector: Connector): Promise<void> {
  await inPlainWords(connect(await restore(), { connector }));
}

export async function connectKey(name: string, privateKey: Hex): Promise<void> {
  await disconnectAll();
  localKey.set({ name, privateKey });
  await connectTo((await restore()).connectors.find(({ id }) => id === LOCAL_KEY) as Connector);
}

export async function disconnectAll(): Promise<void> {
  const config = await restore();
  while (getConnection(config).connector) await disconnect(config);
}
