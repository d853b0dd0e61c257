import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { readSettings, readSomeSettings } from "../../../backend/cli/read-settings.ts";
import { skip, startPki } from "../../support/pki.ts";

const { root, sub, issue } = skip ? {} : await startPki();
const directory = mkdtempSync(join(tmpdir(), "chargecoin-test-"));
after(() => rmSync(directory, { recursive: true }));

function readFile(content) {
  const file = join(directory, "authorities.pem");
  writeFileSync(file, content);
  const settings = readSomeSettings(["PLUG_AND_CHARGE_CA_FILE"], { PLUG_AND_CHARGE_CA_FILE: file });
  return settings.PLUG_AND_CHARGE_CA_FILE.map(({ subject }) => subject);
}

describe("the file of authorities", { skip }, () => {
  test("is read however it was saved", () => {
    const text = `# Ours\n${root.pem}\n\n${sub.pem}`;
    const saved = [text, `\ufeff${text.replaceAll("\n", " \r\n")}`, Buffer.from(`\ufeff${text}`, "utf16le")];
    for (const content of saved) assert.deepEqual(readFile(content), [`CN=${root.name}`, `CN=${sub.name}`]);
  });

  test("is refused with its fault", () => {
    assert.throws(() => readFile("hello"), /PLUG_AND_CHARGE_CA_FILE: the file holds no certificate in PEM/);
    assert.throws(() => readFile(root.pem + sub.pem.slice(0, 300)), /is damaged in certificate 2/);
    assert.throws(() => readFile(root.pem + root.key), /holds a private key/);
    assert.throws(() => readFile(sub.pem), /lacks the issuer of certificate 1/);
    assert.throws(() => readFile(root.pem + issue("Leaf", root).pem), /not an authority's \(number 2\)/);
  });
});

test("the responders' and the provider's settings are checked at the start", () => {
  const faults = (environment) => readSettings(environment).faults.filter((fault) => /^(OCSP|EV_)/.test(fault));
  const local = { OCSP_RESPONDER_URLS: "http://ocsp.example, http://127.0.0.1/ocsp" };
  assert.deepEqual(faults(local), ["OCSP_RESPONDER_URLS: a private address must be in OUTBOUND_ALLOWED_RANGES"]);
  assert.deepEqual(faults({ ...local, OUTBOUND_ALLOWED_RANGES: "127.0.0.1" }), []);
  assert.deepEqual(faults({ OCSP_RESPONDER_URLS: "ocsp.example", EV_CERTIFICATE_PROVIDER_TOKEN: "a".repeat(16) }), [
    "OCSP_RESPONDER_URLS: must be an http or https URL",
    "EV_CERTIFICATE_PROVIDER_URL: is not set, and EV_CERTIFICATE_PROVIDER_TOKEN needs it",
  ]);
});
