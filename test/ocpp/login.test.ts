import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { hashPassword, verifyPassword } from "../../backend/ocpp/password.ts";
import { basic, PASSWORD, startCentralSystem, until } from "../support/central-system.ts";

const as = (name, password) => ({ headers: { authorization: basic(name, password) } });

async function refused(central, options, status, reason) {
  await assert.rejects(central.raw(options), new RegExp(`response: ${status}`));
  assert.match(central.logs.at(-1).reason, reason);
}

test("a password's hash is salted, and tells apart keys that differ by a zero byte", async () => {
  const hash = await hashPassword("key");
  assert.notEqual(hash, await hashPassword("key"));
  assert.deepEqual(
    [await verifyPassword(Buffer.from("key"), hash), await verifyPassword("key\0", hash)],
    [true, false],
  );
});

test("the station is the last segment of the URL", async (t) => {
  const central = await startCentralSystem(t);
  for (const [path, id] of [
    ["/ocpp/zaptec/A", "A"],
    ["/ocpp/B/?x=/y", "B"],
    ["/ocpp//C%2F%C3%A9:1", "C/é:1"],
  ]) {
    await (await central.raw({ path, id })).call("Heartbeat");
    assert.equal(central.system.isOnline(id), true, path);
  }
  for (const path of ["/ocpp", "/ocpp/", "/api/CP", "/ocpp/%E0%A4%A", "/ocpp/a%0Ab", `/ocpp/${"a".repeat(129)}`]) {
    await refused(central, { path }, 404, /URL/);
  }
});

test("wrong credentials are refused, each with its logged reason", async (t) => {
  const central = await startCentralSystem(t, { login: (id) => (id === "new" ? { passwordHash: undefined } : {}) });
  await refused(central, as("CP", "wrong"), 401, /wrong password/);
  await refused(central, as("other", PASSWORD), 401, /login name/);
  await refused(central, { headers: { authorization: "" } }, 401, /no basic/);
  await refused(central, { id: "unknown" }, 401, /unknown station/);
  await refused(central, { id: "new", ...as("new", "") }, 401, /no password set/);
  assert.deepEqual(central.heard, []);
});

test("a login name may differ from the id, and a key may be binary, hex or hold colons", async (t) => {
  const key = Buffer.from("003aff3a80c3281122334455667788990a0d00aa", "hex");
  for (const stored of [key, key.toString("hex").toUpperCase()]) {
    const central = await startCentralSystem(t, {
      login: { loginName: "ZAP:1", passwordHash: await hashPassword(stored) },
    });
    for (const sent of [key, key.toString("hex").toUpperCase()]) await central.raw(as("ZAP:1", sent));
    await refused(central, as("CP", key), 401, /login name/);
  }
});

test("the charger's first known subprotocol wins, and none is assumed unless set", async (t) => {
  const central = await startCentralSystem(t, { login: (id) => ({ assumeOcpp16: id === "old" }) });
  assert.equal((await central.raw({ protocols: ["ocpp1.5", "ocpp2.0.1", "ocpp1.6"] })).socket.protocol, "ocpp2.0.1");
  await refused(central, { protocols: [] }, 400, /assume OCPP 1.6/);
  await refused(central, { id: "old", protocols: ["ocpp1.5"] }, 400, /no subprotocol among/);
  await (await central.raw({ id: "old", protocols: [] })).call("Heartbeat");
  assert.deepEqual(central.of("connected"), [["old", "1.6"]]);
});

test("a storm of failed logins is throttled, and disturbs neither the live socket nor another station", async (t) => {
  const central = await startCentralSystem(t, { limits: { maxFailedLogins: 3 } });
  const live = await central.raw();
  await Promise.allSettled(Array.from({ length: 40 }, () => central.raw(as("CP", "wrong"))));
  await assert.rejects(central.raw(as("CP", "wrong")), /429/);
  assert.equal(central.logs.length, 3);
  for (const charger of [live, await central.raw({ id: "other" })])
    assert.equal((await charger.call("Heartbeat"))[0], 3);
});

test("a failing look-up is answered 503", async (t) => {
  const central = await startCentralSystem(t, { login: () => Promise.reject(new Error("database down")) });
  await assert.rejects(central.raw(), /503/);
});

test("disconnecting also ends a login that was being checked", async (t) => {
  const lookups = [];
  const central = await startCentralSystem(t, { login: () => new Promise((resolve) => lookups.push(resolve)) });
  const connecting = central.raw();
  const finishLookup = await until(() => lookups[0]);
  central.system.disconnect("CP");
  finishLookup({});
  const { socket } = await connecting;
  assert.ok(await until(() => socket.readyState === socket.CLOSED));
});

test("profile 2 believes a proxy's word for TLS only when told to", async (t) => {
  const via = (proto) => ({ headers: { "x-forwarded-proto": proto } });
  const login = { securityProfile: 2 };
  await refused(await startCentralSystem(t, { login }), via("https"), 401, /needs TLS/);
  const proxied = await startCentralSystem(t, { login, trustProxyTls: true });
  await proxied.raw(via("https"));
  await refused(proxied, via("https, http"), 401, /needs TLS/);
});

const skip = spawnSync("openssl", ["version"]).status !== 0 && process.env.CI !== "true" && "openssl is not installed";

test("profiles 2 and 3 over TLS", { skip }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "chargecoin-tls-"));
  t.after(() => rmSync(folder, { recursive: true }));
  function certify(file, name, issuer = "-CA ca.crt -CAkey ca.key") {
    const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${file}.key -out ${file}.crt
      -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 ${issuer}`;
    const { status, stderr } = spawnSync("openssl", command.trim().split(/\s+/), { cwd: folder });
    assert.equal(status, 0, String(stderr));
    const [key, cert, ca] = [`${file}.key`, `${file}.crt`, "ca.crt"].map((path) => readFileSync(join(folder, path)));
    return { key, cert, ca };
  }
  const { ca } = certify("ca", "authority", "");
  const [issued, selfSigned] = [certify("issued", "CP"), certify("self", "CP", "")];
  const logins = {
    basic: { securityProfile: 2 },
    pinned: { securityProfile: 3, certificateFingerprint: new X509Certificate(selfSigned.cert).fingerprint256 },
  };
  const central = await startCentralSystem(t, {
    tls: { ...certify("server", "server"), requestCert: true, rejectUnauthorized: false },
    login: (id) => logins[id] ?? { securityProfile: 3 },
  });

  await central.raw({ id: "basic", ca });
  await central.raw({ ...issued, headers: { authorization: "" } });
  await central.raw({ id: "pinned", ...selfSigned });
  await refused(central, { ca }, 401, /no client certificate/);
  await refused(central, selfSigned, 401, /not trusted/);
  await refused(central, { id: "other", ...issued }, 401, /another station/);
  await refused(central, { id: "pinned", ...issued }, 401, /not the pinned/);
  await refused(await startCentralSystem(t, { login: { securityProfile: 3 } }), {}, 401, /needs TLS/);
});
