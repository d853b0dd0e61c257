import { type Address, bytesToHex, numberToHex } from "viem";
import { mnemonicToAccount, privateKeyToAddress } from "viem/accounts";
import { isLocalChain } from "../contract/known-chains.ts";
import { DEV_MNEMONIC } from "../simulator/dev-keys.ts";

const PUBLISHED_MNEMONICS = [
  DEV_MNEMONIC,
  // Ganache's deterministic one, Truffle's, and the first test vector of BIP-39.
  "myth like bonus scare over problem client lizard pioneer submit female collect",
  "candy maple cake sugar pudding cream honey rich smooth crumble sweet treat",
  `${"abandon ".repeat(11)}about`,
];

/** As many as Hardhat prints. */
const KEYS_EACH = 20;

/** Deriving them takes most of a second. */
let wellKnown: Set<Address> | undefined;

/** Whether the key is one that development tools print, or that people type for a test: 0x00…01, 0x11…11. */
export function isWellKnown(address: Address): boolean {
  wellKnown ??= deriveWellKnown();
  return wellKnown.has(address);
}

/** Throws if, off a local chain, one of these labelled addresses has a key that everyone knows. */
export function refuseKnownKeys(chainId: number, addresses: [label: string, address: Address][]): void {
  const known = isLocalChain(chainId) ? undefined : addresses.find(([, address]) => isWellKnown(address));
  if (known) throw new Error(`${known.join(" ")} has a key that everyone knows, and chain ${chainId} is not local`);
}

function deriveWellKnown(): Set<Address> {
  const indices = Array.from({ length: KEYS_EACH }, (_, index) => index);
  const derived = PUBLISHED_MNEMONICS.flatMap((mnemonic) => {
    const parent = mnemonicToAccount(mnemonic, { path: "m/44'/60'/0'/0" }).getHdKey();
    return indices.map((index) => bytesToHex(parent.deriveChild(index).privateKey ?? new Uint8Array()));
  });
  const small = indices.map((index) => numberToHex(index + 1, { size: 32 }));
  const repeated = [..."123456789abcde"].map((digit) => `0x${digit.repeat(64)}` as const);
  return new Set([...derived, ...small, ...repeated].map(privateKeyToAddress));
}
