export interface ChainDescription {
  name: string;
  /** The symbol of the coin that pays for gas. */
  coin: string;
}

/** The ids of anvil and Hardhat, and of Ganache and `geth --dev`. A loopback URL proves nothing: real nodes run there too. */
const LOCAL_CHAIN_IDS = [31_337, 1337];

export function isLocalChain(chainId: number): boolean {
  return LOCAL_CHAIN_IDS.includes(chainId);
}

/** By viem's list of chains, which is loaded only when it is needed. A chain that it lacks is taken to use ETH. */
export async function describeChain(chainId: number): Promise<ChainDescription> {
  const chains = isLocalChain(chainId) ? [] : Object.values(await import("viem/chains"));
  const chain = chains.find((each) => "id" in each && each.id === chainId);
  return chain && "nativeCurrency" in chain
    ? { name: chain.name, coin: chain.nativeCurrency.symbol }
    : { name: `Chain ${chainId}`, coin: "ETH" };
}
