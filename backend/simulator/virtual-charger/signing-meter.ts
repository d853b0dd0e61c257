import { p256 } from "@noble/curves/nist";
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";
import type { Reading } from "./charge.ts";
import { isoTime, PRODUCT } from "./dialect.ts";

/** A meter that signs each charge's begin and end in OCMF. */
export type SigningMeter = ReturnType<typeof createSigningMeter>;

/** The key follows from the serial number, so it survives a restart, and is no secret. */
export function createSigningMeter(serialNumber: string) {
  const privateKey = sha256(utf8ToBytes(`virtual meter ${serialNumber}`));
  let page = 0;
  return {
    /** What the station's owner registers. */
    publicKey: readMeterKey(bytesToHex(p256.getPublicKey(privateKey, false))).hex,
    sign({ connectorId, token }: { connectorId: number; token: string }, begin: Reading, end: Reading): string {
      const payload = JSON.stringify({
        FV: "1.0",
        GI: `${PRODUCT.vendor} ${PRODUCT.model}`,
        GS: serialNumber,
        PG: `T${++page}`,
        MS: `${serialNumber}-${connectorId}`,
        IS: true,
        IT: "UNDEFINED",
        ID: token,
        RD: [signedReading("B", begin), signedReading("E", end)],
      }).replaceAll("|", "\\u007c");
      const signature = p256.sign(sha256(utf8ToBytes(payload)), privateKey).toHex("der");
      return `OCMF|${payload}|${JSON.stringify({ SA: "ECDSA-secp256r1-SHA256", SD: signature })}`;
    },
  };
}

function signedReading(event: "B" | "E", { atMs, registerWh }: Reading): object {
  const time = isoTime(atMs).replace(".", ",").replace("Z", "+0000 S");
  return { TM: time, TX: event, RV: registerWh, RI: "1-b:1.8.0", RU: "Wh", EF: "", ST: "G" };
}
