import { pbkdf2Sync } from "node:crypto";
import { bytesToHex, type Hex } from "viem";
import { HDKey, type PrivateKeyAccount, privateKeyToAccount } from "viem/accounts";

/** anvil's and Hardhat's: known to everyone, and funded with ETH on the embedded chain. */
export const DEV_MNEMONIC = "test test test test test test test test test test test junk";

/** The driver's index is beyond the ten accounts that anvil funds, so it never holds ETH. */
const INDEX = { contractOwner: 0, registrar: 1, oracle: 2, treasury: 3, stationOwner: 4, driver: 10 } as const;

export type DevRole = keyof typeof INDEX;

/** Deriving a key from the mnemonic is slow by design. */
const keys = new Map<DevRole, Hex>();
let parent: HDKey | undefined;

export function devKey(role: DevRole): Hex {
  const key = keys.get(role) ?? derive(INDEX[role]);
  keys.set(role, key);
  return key;
}

function derive(addressIndex: number): Hex {
  // The seed of BIP-39, and the path of BIP-44 for Ethereum.
  parent ??= HDKey.fromMasterSeed(pbkdf2Sync(DEV_MNEMONIC, "mnemonic", 2048, 64, "sha512")).derive("m/44'/60'/0'/0");
  return bytesToHex(parent.deriveChild(addressIndex).privateKey ?? new Uint8Array());
}

export function devAccount(role: DevRole): PrivateKeyAccount {
  return privateKeyToAccount(devKey(role));
}
