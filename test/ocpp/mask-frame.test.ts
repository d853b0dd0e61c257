import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { maskFrame } from "../../backend/ocpp/mask-frame.ts";

const S = "Zq9xSECRETx77";
const call = (action, payload) => JSON.stringify([2, "m1", action, payload]);
const variable = { component: { name: "SecurityCtrlr" }, variable: { name: "BasicAuthPassword" } };

const SECRETS = {
  "a 1.6 key": call("ChangeConfiguration", { key: "authorizationkey", value: S }),
  "a vendor's key": call("ChangeConfiguration", { value: S, key: "WifiPassphrase" }),
  "a key that holds a card": call("ChangeConfiguration", { key: "FreevendIdTag", value: S }),
  "a list of keys": JSON.stringify([
    3,
    "m1",
    { configurationKey: [{ key: "AuthorizationKey", readonly: false, value: S }] },
  ]),
  "a variable": call("SetVariables", { setVariableData: [{ attributeValue: S, ...variable }] }),
  "a report": call("NotifyReport", { reportData: [{ ...variable, variableAttribute: [{ value: S }] }] }),
  "an event": call("NotifyEvent", { eventData: [{ ...variable, actualValue: S }] }),
  "a network profile": call("SetNetworkProfile", {
    connectionData: {
      basicAuthPassword: S,
      apn: { apnPassword: S, simPin: 977 },
      vpn: { server: "v", key: S, password: S },
    },
  }),
  "a URL's login": call("GetDiagnostics", { location: `ftp://user:${S} p@ss/${S}@host.example/logs` }),
  "a signed URL": call("UpdateFirmware", { firmware: { location: `https://host.example/f?sig=${S}` } }),
  "a URL in prose": JSON.stringify([4, "m1", "InternalError", `cannot open ftp://u:${S}@host.example now`, {}]),
  "a card": call("StartTransaction", { idTag: S, IDTAG: [S] }),
  "a card as a number": call("Authorize", { idTag: 9770001234 }),
  "a short card": call("Authorize", { idTag: "SECRET" }),
  "a parent card": JSON.stringify([3, "m1", { idTagInfo: { parentIdTag: S } }]),
  "a 2.x token": call("Authorize", {
    idToken: { idToken: S, additionalInfo: [{ additionalIdToken: S }] },
    certificate: S,
  }),
  "a contract's hashes": call("Authorize", { iso15118CertificateHashData: [{ serialNumber: S }] }),
  "an EV's request": call("Get15118EVCertificate", { exiRequest: S }),
  "JSON within text": call("DataTransfer", { data: JSON.stringify({ idToken: { idToken: S }, certificate: S }) }),
  "a vendor's text": call("DataTransfer", { data: `user=a;password=${S}` }),
  "a vendor's message": call("DataTransfer", { messageId: "SetPassword", data: S }),
  "a meter's record": call("StopTransaction", {
    transactionData: [{ sampledValue: [{ format: "SignedData", value: S }] }],
  }),
  "a customer's data": call("NotifyCustomerInformation", { data: S }),
  "an escaped name": `[2,"m1","Authorize",{"id\\u0054ag":"${S}"}]`,
  "a broken frame": `[2,"m1","Authorize",{"idTag":"${S}`,
  "a deep frame": `${"[".repeat(50_000)}"${S}"${"]".repeat(50_000)}`,
};

for (const [name, raw] of Object.entries(SECRETS)) {
  test(`${name} is masked`, () => {
    const action = /"m1","(\w+)"/.exec(raw)?.[1] ?? null;
    assert.doesNotMatch(maskFrame(raw, action, new Set()), /SECRET|977/);
  });
}

test("what is no secret stays as it came", () => {
  for (const raw of [
    call("ChangeConfiguration", { key: "WebSocketPingInterval", value: "60" }),
    call("ChangeConfiguration", { key: "AuthorizeRemoteTxRequests", value: "true" }),
    call("MeterValues", {
      meterValue: [{ timestamp: "2026-01-01T10:00:00Z", sampledValue: [{ value: "12.5", format: "Raw" }] }],
    }),
    call("UpdateFirmware", { location: "https://host.example/firmware.bin" }),
    JSON.stringify([3, "m1", { idTagInfo: { status: "Accepted" }, idTokenInfo: { status: "Blocked" } }]),
  ])
    assert.equal(maskFrame(raw, null, new Set()), raw);
  const shown = (idToken) => call("Authorize", { idToken: { idToken, type: "ISO14443" } });
  assert.equal(maskFrame(shown("04AABBCCDD1234"), null, new Set()), shown("…1234"));
});

test("any text and any JSON can be masked", () => {
  const frames = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.json().map((json) => `[2,"m","A",${json}]`),
  );
  fc.assert(
    fc.property(frames, (raw) => typeof maskFrame(raw, null, new Set()) === "string"),
    { seed: 1, numRuns: 300 },
  );
});
