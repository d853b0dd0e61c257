import { createHash, randomBytes, type ScryptOptions, scrypt, timingSafeEqual } from "node:crypto";

/** Cheap on purpose: a station's password is long and random, and a whole fleet may reconnect at once. */
const COST = { N: 512, r: 8, p: 1 };
const KEY_BYTES = 32;
const HASH_FORMAT = /^scrypt\$(\d+)\$(\d+)\$(\d+)\$([\w-]+)\$([\w-]{43})$/;

function derive(password: Uint8Array | string, salt: Buffer, cost: ScryptOptions): Promise<Buffer> {
  // scrypt pads with zeros, so alone it would not tell a binary key from the same key with a zero byte added.
  const digest = createHash("sha256").update(password).digest();
  return new Promise((resolve, reject) => {
    scrypt(digest, salt, KEY_BYTES, cost, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

/** Gives `scrypt$N$r$p$salt$key`. A string stands for its UTF-8 bytes. */
export async function hashPassword(password: Uint8Array | string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("base64url"), key.toString("base64url")].join("$");
}

export async function verifyPassword(password: Uint8Array | string, hash: string): Promise<boolean> {
  const [, N, r, p, salt, key] = HASH_FORMAT.exec(hash) ?? [];
  if (!salt || !key) throw new Error("the stored password hash is malformed");
  const derived = await derive(password, Buffer.from(salt, "base64url"), { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(derived, Buffer.from(key, "base64url"));
}
