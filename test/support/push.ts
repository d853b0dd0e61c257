import { createDecipheriv, createECDH, hkdfSync, randomBytes } from "node:crypto";
import { startListener } from "./listener.ts";

/** A browser's side of a subscription. It decrypts as RFC 8291 says, without the library that the server uses. */
export function newBrowser(endpoint) {
  const ecdh = createECDH("prime256v1");
  const [publicKey, auth] = [ecdh.generateKeys(), randomBytes(16)];
  const derive = (key, salt, info, length) => Buffer.from(hkdfSync("sha256", key, salt, info, length));
  return {
    subscription: { endpoint, keys: { p256dh: publicKey.toString("base64url"), auth: auth.toString("base64url") } },
    decrypt(body) {
      const [salt, sender, record] = [body.subarray(0, 16), body.subarray(21, 86), body.subarray(86)];
      const info = Buffer.concat([Buffer.from("WebPush: info\0"), publicKey, sender]);
      const secret = derive(ecdh.computeSecret(sender), auth, info, 32);
      const key = derive(secret, salt, "Content-Encoding: aes128gcm\0", 16);
      const cipher = createDecipheriv("aes-128-gcm", key, derive(secret, salt, "Content-Encoding: nonce\0", 12));
      cipher.setAuthTag(record.subarray(-16));
      const padded = Buffer.concat([cipher.update(record.subarray(0, -16)), cipher.final()]);
      return JSON.parse(padded.subarray(0, padded.lastIndexOf(2)).toString());
    },
  };
}

/** A push service on loopback, with one browser. */
export async function startPushService(t) {
  const listener = await startListener(t);
  const { subscription, decrypt } = newBrowser(listener.url);
  const messages = () => listener.requests.map(({ bytes }) => decrypt(bytes));
  return { listener, subscription, messages, titles: () => messages().map(({ title }) => title) };
}
