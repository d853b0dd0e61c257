import assert from "node:assert/strict";
import { generateKeyPairSync, sign } from "node:crypto";
import { test } from "node:test";
import { checkFile } from "../../../backend/domain/ocmf/check-file.ts";
import { readMeterKey } from "../../../backend/domain/ocmf/meter-key.ts";

const payload = JSON.stringify({ PG: "T1", RD: [] });
const record = (privateKey, SA) =>
  `OCMF|${payload}|${JSON.stringify({ SA, SD: sign("sha256", Buffer.from(payload), privateKey).toString("hex") })}`;

test("a record or a key of RSA is said to be, in any of its forms", () => {
  for (const modulusLength of [1024, 4096]) {
    const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength });
    for (const name of ["RSA-SHA256", undefined])
      assert.throws(() => checkFile(record(privateKey, name)), /signed with RSA/);
    for (const type of ["spki", "pkcs1"]) {
      const der = publicKey.export({ type, format: "der" });
      for (const text of [der.toString("hex"), der.toString("base64"), publicKey.export({ type, format: "pem" })])
        assert.throws(() => readMeterKey(text), /an RSA key/);
    }
  }
});

test("the algorithm that a record names is not signed, and spoils no good signature", () => {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "secp384r1" });
  assert.equal(checkFile(record(privateKey, "RSA"), publicKey.export({ type: "spki", format: "pem" })).valid, true);
});
