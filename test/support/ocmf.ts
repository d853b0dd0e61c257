import { generateKeyPairSync, sign } from "node:crypto";

/** A meter that signs with OpenSSL, which shares no code with our verifier. */
export function testMeter(namedCurve = "prime256v1") {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve });
  let page = 0;
  const signPayload = (payload, dsaEncoding = "der", encoding = "hex") => {
    const signature = sign("sha256", Buffer.from(payload), { key: privateKey, dsaEncoding });
    return `OCMF|${payload}|${JSON.stringify({ SD: signature.toString(encoding) })}`;
  };
  return {
    keyObject: publicKey,
    publicKey: publicKey.export({ type: "spki", format: "der" }).toString("hex"),
    signPayload,
    /** Each reading is its `TX`, its register in Wh, and any other fields. */
    record(readings, fields = {}) {
      const common = { TM: `2026-01-01T10:00:00,${String(++page).padStart(3, "0")}+0000 S`, RI: "1-b:1.8.0" };
      const RD = readings.map(([TX, RV, more]) => ({ ...common, TX, RV, RU: "Wh", ST: "G", ...more }));
      return signPayload(JSON.stringify({ FV: "1.0", PG: `T${page}`, MS: "M-1", ...fields, RD }));
    },
    charge(beginWh, endWh, fields) {
      return this.record(
        [
          ["B", beginWh],
          ["E", endWh],
        ],
        fields,
      );
    },
  };
}

export const signed16 = (value, timestamp) => [{ timestamp, sampledValue: [{ format: "SignedData", value }] }];

export function transparencyXml(entries) {
  const values = entries.map(([record, key]) => {
    const text = record.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const publicKey = key ? `<publicKey encoding="hex">${key}</publicKey>` : "";
    return `  <value>\n    <signedData format="OCMF" encoding="plain">${text}</signedData>${publicKey}\n  </value>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<values>\n${values.join("")}</values>\n`;
}
