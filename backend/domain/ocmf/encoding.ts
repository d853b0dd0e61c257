import { hexToBytes } from "@noble/hashes/utils";

/** Reads hex or base64, in which blanks and colons may separate the digits. Undefined for anything else. */
export function decodeBytes(text: string): Uint8Array | undefined {
  const packed = text.replace(/\s/g, "");
  const hex = packed.replace(/^0x/i, "").replaceAll(":", "");
  if (/^[\da-f]*$/i.test(hex) && hex.length % 2 === 0) return hexToBytes(hex);
  try {
    return Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  } catch {
    return undefined;
  }
}

/** The text that hex or base64 stands for, if that is UTF-8. */
export function decodeWrappedText(text: string): string | undefined {
  const bytes = decodeBytes(text);
  try {
    return bytes && new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * The contents of the two elements of a DER sequence, which is what both a key and a signature are.
 * On OCMF's curves every length fits one byte.
 */
export function readDerPair(bytes: Uint8Array, tags: [number, number]): [Uint8Array, Uint8Array] | undefined {
  const secondAt = 4 + (bytes[3] ?? 0);
  const isSequence = bytes[0] === 0x30 && bytes[1] === bytes.length - 2;
  const isPair = bytes[2] === tags[0] && bytes[secondAt] === tags[1];
  if (!isSequence || !isPair || bytes[secondAt + 1] !== bytes.length - secondAt - 2) return undefined;
  return [bytes.subarray(4, secondAt), bytes.subarray(secondAt + 2)];
}
