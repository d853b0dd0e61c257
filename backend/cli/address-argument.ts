import { type Address, getAddress, isAddress } from "viem";

/** The error does not repeat the text, which may be a key that was pasted by mistake. */
export function parseAddress(text: string, label: string): Address {
  if (isAddress(text.trim())) return getAddress(text.trim());
  throw new Error(`${label} must be an address: 0x and 40 hex digits, with a right checksum if it has capitals`);
}
