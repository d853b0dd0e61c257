import { createHash, randomBytes } from "node:crypto";

/** A bearer token of 256 random bits. */
export function newSecret(): string {
  return randomBytes(32).toString("base64url");
}

/** What is stored and compared in a token's place. A random token needs no salt. */
export function hashSecret(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}
