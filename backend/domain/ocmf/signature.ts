import { bytesToNumberBE } from "@noble/curves/abstract/utils";
import { sha256 } from "@noble/hashes/sha2";
import { utf8ToBytes } from "@noble/hashes/utils";
import { readDerPair } from "./encoding.ts";
import type { MeterKey } from "./meter-key.ts";
import type { OcmfRecord } from "./record.ts";

/** The curve is the key's: the algorithm that a record names (`SA`) is not itself signed. */
export function isSignedBy({ payload, signature }: OcmfRecord, { curve: { ecdsa }, point }: MeterKey): boolean {
  const size = (point.length - 1) / 2;
  const bare = signature.length === 2 * size ? [signature.subarray(0, size), signature.subarray(size)] : [];
  // Read as unsigned, since some meters pad DER's integers to a fixed width and leave out the sign byte.
  const [r, s] = (readDerPair(signature, [0x02, 0x02]) ?? bare).map((half) => bytesToNumberBE(half));
  if (!r || !s || r >= ecdsa.CURVE.n || s >= ecdsa.CURVE.n) return false;
  const compact = new ecdsa.Signature(r, s).toBytes("compact");
  return ecdsa.verify(compact, sha256(utf8ToBytes(payload)), point, { lowS: false, format: "compact" });
}
