import {
  type Address,
  compactSignatureToSignature,
  type Hex,
  isErc6492Signature,
  numberToHex,
  parseCompactSignature,
  parseErc6492Signature,
  parseSignature,
  recoverTypedDataAddress,
  serializeSignature,
  size,
  type TypedDataDefinition,
} from "viem";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../oracle.ts";
import { createWallet } from "./create-wallet.ts";

/** A signature in the form that the contract checks. */
export interface Relayable {
  signature: Hex;
  /** It is no key's, so the contract must ask the wallet, which can cost more gas. */
  isContractWallet: boolean;
}

/** The order of the curve secp256k1. */
const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

/**
 * Wallets give signatures in more forms than the contract takes. A smart wallet that does not exist yet (ERC-6492) is
 * created first.
 * @param checkRequest Throws if the request would be refused in any case, so that no wallet is created for it.
 */
export async function toRelayable(
  oracle: Oracle,
  driver: Address,
  typedData: TypedDataDefinition,
  given: Hex,
  checkRequest: () => Promise<unknown>,
): Promise<Relayable> {
  const { address: factory, data, signature } = unwrap(given);
  const ofKey = await findKeySignature(driver, typedData, signature);
  // Any other is left as it is: a Safe gives a `v` of 0 or 1 a meaning of its own.
  if (ofKey) return { signature: ofKey, isContractWallet: false };

  if (factory && data && !(await oracle.client.getCode({ address: driver }))) {
    await checkRequest();
    const isValid = (): Promise<boolean> =>
      oracle.client.verifyTypedData({ ...typedData, address: driver, signature: given });
    await createWallet(oracle, { driver, factory, data }, isValid);
  }
  return { signature, isContractWallet: true };
}

/** The signature in the form that contracts take, if it is by this address's own key. */
export async function findKeySignature(
  address: Address,
  typedData: TypedDataDefinition,
  given: Hex,
): Promise<Hex | undefined> {
  const signature = inContractsForm(given);
  const signer = signature && (await recoverTypedDataAddress({ ...typedData, signature }).catch(() => undefined));
  return signer === address ? signature : undefined;
}

function unwrap(given: Hex): { address?: Address; data?: Hex; signature: Hex } {
  try {
    return isErc6492Signature(given) ? parseErc6492Signature(given) : { signature: given };
  } catch {
    throw new Problem("invalid", "badSignature", "The signature is marked as ERC-6492, and is not in that form.");
  }
}

/** 65 bytes with the lower `s`, and a `v` of 27 or 28. Undefined if it cannot be a key's signature. */
function inContractsForm(signature: Hex): Hex | undefined {
  try {
    const isCompact = size(signature) === 64;
    if (!isCompact && size(signature) !== 65) return undefined;
    const parts = isCompact ? compactSignatureToSignature(parseCompactSignature(signature)) : parseSignature(signature);
    const { r, s, yParity = 0 } = parts;
    if (BigInt(s) <= CURVE_ORDER / 2n) return serializeSignature({ r, s, yParity });
    return serializeSignature({ r, s: numberToHex(CURVE_ORDER - BigInt(s), { size: 32 }), yParity: 1 - yParity });
  } catch {
    return undefined;
  }
}
