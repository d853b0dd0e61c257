import { createKeccak } from "hash-wasm";
import type { Hex } from "viem";

const hasher = await createKeccak(256);

/** The Keccak-256 hash of a text's UTF-8. For a session's evidence, viem's would cost a fifth of its settlement. */
export function keccakOfText(text: string): Hex {
  return `0x${hasher.init().update(Buffer.from(text)).digest("hex")}`;
}
