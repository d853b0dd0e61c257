import { type PrivateKeyAccount, privateKeyToAccount } from "viem/accounts";

/** Reads a key as people keep it: bare, quoted or as `NAME=key`, among comments. No error repeats any of the text. */
export function parsePrivateKey(text: string, label: string): PrivateKeyAccount {
  const lines = text
    .split("\n")
    .map((line) => line.replace(/#.*|\p{Cf}/gu, "").trim())
    .filter(Boolean);
  const [line] = lines;
  if (line === undefined) throw new Error(`${label} is empty`);
  if (line.startsWith("{")) throw new Error(`${label} holds JSON, such as a keystore. Export the private key from it`);
  if (/^(\p{L}+\s+){11,23}\p{L}+$/u.test(lines.join(" "))) {
    throw new Error(`${label} holds a recovery phrase. Export one account's private key from your wallet`);
  }
  if (lines.length > 1) throw new Error(`${label} must hold one private key, and has ${lines.length} lines`);

  const digits = /^(?:(?:export\s+)?\w+\s*=\s*)?["'“‘]?(?:0x)?([0-9a-f]+)["'”’]?$/i.exec(line)?.[1];
  if (digits?.length === 40) throw new Error(`${label} holds an address, not a private key`);
  if (digits?.length !== 64) throw new Error(`${label} must hold a private key: 64 hex digits, with or without 0x`);
  try {
    return privateKeyToAccount(`0x${digits.toLowerCase()}`);
  } catch {
    throw new Error(`${label} holds a number that is not a valid private key`);
  }
}
