import { type Address, type Client, domainSeparator, erc20Abi, parseAbi } from "viem";
import { readContract } from "viem/actions";
import { ifContractAnswers } from "./if-contract-answers.ts";

/** ERC-20, EIP-3009, and the ways in which a token names its EIP-712 domain and its currency. */
export const stablecoinAbi = [
  ...erc20Abi,
  ...parseAbi([
    "event AuthorizationUsed(address indexed authorizer, bytes32 indexed nonce)",
    "function authorizationState(address authorizer, bytes32 nonce) view returns (bool)",
    "function eip712Domain() view returns (bytes1, string, string, uint256, address, bytes32, uint256[])",
    "function DOMAIN_SEPARATOR() view returns (bytes32)",
    "function version() view returns (string)",
    "function currency() view returns (string)",
  ]),
] as const;

export interface Stablecoin {
  address: Address;
  symbol: string;
  decimals: number;
}

export interface SigningDomain {
  name: string;
  version: string;
  chainId: number;
  verifyingContract: Address;
}

export function readStablecoinBalance(client: Client, { address }: Stablecoin, wallet: Address): Promise<bigint> {
  return readContract(client, { address, abi: stablecoinAbi, functionName: "balanceOf", args: [wallet] });
}

/** Asked for each signature, as an issuer can rename its token. Throws if the token signs in a way that we do not know. */
export async function readSigningDomain(client: Client, chainId: number, address: Address): Promise<SigningDomain> {
  const at = { address, abi: stablecoinAbi };
  const stated = await ifContractAnswers(readContract(client, { ...at, functionName: "eip712Domain" }));
  if (stated?.[0] === "0x0f") return { name: stated[1], version: stated[2], chainId, verifyingContract: address };

  const [name, version = "1", separator] = await Promise.all([
    readContract(client, { ...at, functionName: "name" }),
    ifContractAnswers(readContract(client, { ...at, functionName: "version" })),
    ifContractAnswers(readContract(client, { ...at, functionName: "DOMAIN_SEPARATOR" })),
  ]);
  const domain = { name, version, chainId, verifyingContract: address };
  if (domainSeparator({ domain }) === separator) return domain;
  throw new Error(`the token ${address} does not sign under its name, version, chain and address (EIP-712)`);
}

/** A token's own text is shown to people and chargers, so only plain characters of it are kept. */
function plainText(text: string): string {
  return text.replace(/[^A-Za-z0-9.]/g, "").slice(0, 12);
}

/** Throws unless a desk can work with this token. `currency` is absent if the token names none. */
export async function inspectStablecoin(
  client: Client,
  chainId: number,
  address: Address,
): Promise<{ stablecoin: Stablecoin; currency?: string }> {
  const at = { address, abi: stablecoinAbi };
  const anyNonce = `0x${"0".repeat(64)}` as const;
  const [symbol, decimals, isNonceUsed, currency] = await Promise.all([
    ifContractAnswers(readContract(client, { ...at, functionName: "symbol" })),
    ifContractAnswers(readContract(client, { ...at, functionName: "decimals" })),
    ifContractAnswers(readContract(client, { ...at, functionName: "authorizationState", args: [address, anyNonce] })),
    ifContractAnswers(readContract(client, { ...at, functionName: "currency" })),
  ]);
  if (symbol === undefined || decimals === undefined) throw new Error(`there is no token at ${address} on this chain`);
  const stablecoin = { address, symbol: plainText(symbol) || "TOKEN", decimals };
  if (decimals < 2 || decimals > 18) throw new Error(`${stablecoin.symbol} has ${decimals} decimals, and not 2 to 18`);
  if (isNonceUsed === undefined) {
    throw new Error(
      `${stablecoin.symbol} cannot be paid by signature (EIP-3009), so drivers would need gas. Circle's USDC and EURC can`,
    );
  }
  await readSigningDomain(client, chainId, address);
  return { stablecoin, currency: currency && plainText(currency) };
}
