import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { connect } from "node:tls";
import WebSocket from "ws";
import { listen } from "../../backend/api/listen.ts";
import { certificateFaults } from "../../backend/cli/certificate-faults.ts";
import { issueCertificate } from "../../backend/ocpp/certificates/issue.ts";
import { request } from "../../backend/sdk/index.ts";
import { PASSWORD } from "../support/central-system.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { authority, skip, startPki } from "../support/pki.ts";

const OK = { status: "Accepted" };
const EC = "ec -pkeyopt ec_paramgen_curve:P-256";

describe("chargers' certificates", { skip }, async () => {
  const cwd = mkdtempSync(join(tmpdir(), "chargecoin-renewal-"));
  after(() => rmSync(cwd, { recursive: true, force: true }));
  const openssl = (line) => String(execFileSync("openssl", line.split(" "), { cwd, stdio: "pipe" }));
  const pki = await startPki();
  const authorityOf = (...chain) => ({
    chain: chain.map(({ x509 }) => x509),
    key: createPrivateKey(chain[0].key),
    validDays: 90,
  });
  const net = await startNetwork({ chargerAuthority: authorityOf(pki.sub, pki.root) });

  const serverExtensions = ["keyUsage=critical,digitalSignature,keyEncipherment"];
  const [rsa, ec] = [true, false].map((isRsa) => {
    const { pem, key } = pki.issue("localhost", pki.root, { rsa: isRsa, extensions: serverExtensions });
    return { certificate: pem, key };
  });
  // The backend's own sockets, behind a TLS port.
  const secure = await listen({ host: "127.0.0.1", port: 0, tls: { ...rsa, second: ec }, clientCertificates: true });
  secure.server.on("upgrade", net.network.app.services.chargers.handleUpgrade);
  after(secure.drain);
  const trust = { ca: pki.root.pem, servername: "localhost" };

  function newRequest(kind = EC) {
    const csr = openssl(`req -new -nodes -newkey ${kind} -keyout charger.key -subj /CN=ANOTHER-STATION`);
    return { csr, key: readFileSync(join(cwd, "charger.key"), "utf8") };
  }

  async function getsIn({ id, version }, cert, key) {
    const socket = new WebSocket(`${secure.url.replace("http", "ws")}/ocpp/${id}`, `ocpp${version}`, {
      ...trust,
      cert,
      key,
    });
    const isOpen = await once(socket, "open").then(Boolean, () => false);
    socket.terminate();
    return isOpen;
  }

  const owned = ({ id }, method, path, body?) =>
    request(net.operator, method, `/api/owner/stations/${id}${path}`, body);
  const reaches = (charger, status) =>
    eventually(async () => (await owned(charger, "GET", "/control")).certificate?.status === status, status);

  async function renew(charger) {
    const { csr, key } = newRequest();
    const count = charger.received("CertificateSigned").length;
    assert.deepEqual(await charger.call("SignCertificate", { csr }), OK);
    const { certificateChain } = await eventually(() => charger.received("CertificateSigned")[count]);
    return [certificateChain, key];
  }

  for (const version of ["1.6", "2.0.1", "2.1"]) {
    test(`OCPP ${version}: the old certificate works until the charger uses its new one`, async () => {
      const charger = await net.charger({ version });
      Object.assign(charger.answers, { TriggerMessage: OK, ExtendedTriggerMessage: OK, CertificateSigned: OK });
      await net.command(charger, "renew-certificate");
      await reaches(charger, "Requested");
      const [first, second] = [await renew(charger), await renew(charger)];
      await reaches(charger, "Installed");
      assert.equal(new X509Certificate(first[0]).subject, `CN=${charger.id}`);

      await owned(charger, "PATCH", "", { securityProfile: 3 });
      assert.ok(await getsIn(charger, ...first));
      await reaches(charger, "InUse");
      assert.ok(await getsIn(charger, ...first));
      assert.ok(await getsIn(charger, ...second));
      const { fingerprint256 } = new X509Certificate(second[0]);
      await eventually(async () => (await owned(charger, "GET", "")).certificateFingerprint === fingerprint256);
      assert.ok(!(await getsIn(charger, ...first)));
    });
  }

  test("a certificate that the charger refuses, or that a replaced password obtained, lets nobody in", async () => {
    const charger = await net.charger();
    charger.answers.CertificateSigned = OK;
    const stolen = await renew(charger);
    await owned(charger, "PATCH", "", { password: PASSWORD });
    await charger.reconnect();
    charger.answers.CertificateSigned = { status: "Rejected" };
    const refused = await renew(charger);
    await reaches(charger, "Failed");
    await eventually(async () => (await owned(charger, "GET", "/alerts")).items[0]?.code === "certificateNotRenewed");
    await owned(charger, "PATCH", "", { securityProfile: 3 });
    assert.deepEqual([await getsIn(charger, ...stolen), await getsIn(charger, ...refused)], [false, false]);
  });

  test("a weak, forged or unreadable request is refused, and so is one for vehicles to trust", async () => {
    const charger = await net.charger({ version: "2.0.1" });
    const { csr } = newRequest();
    const der = Buffer.from(csr.replace(/-----.*-----/g, ""), "base64");
    const forged = Buffer.from(der.toString("latin1").replace("ANOTHER", "ANYBODY"), "latin1").toString("base64");
    const payloads = [
      { csr: newRequest("rsa:1024").csr },
      { csr: forged },
      { csr: "x" },
      { csr, certificateType: "V2GCertificate" },
    ];
    for (const payload of payloads) assert.equal((await charger.call("SignCertificate", payload)).status, "Rejected");
  });

  test("openssl takes a certificate of either kind of authority as a client's", () => {
    const rsaRoot = pki.issue("RSA root", undefined, { extensions: authority(), rsa: true });
    for (const chain of [[pki.sub, pki.root], [rsaRoot]]) {
      const { pem } = issueCertificate(authorityOf(...chain), newRequest("rsa:2048").csr, "CP", Date.now());
      writeFileSync(join(cwd, "chain.pem"), pem);
      writeFileSync(join(cwd, "root.pem"), chain.at(-1).pem);
      assert.match(openssl("verify -purpose sslclient -CAfile root.pem -untrusted chain.pem chain.pem"), /OK/);
    }
  });

  test("an RSA and an EC certificate together serve OCPP's four cipher suites", async () => {
    const { port } = secure.server.address();
    for (const ciphers of [
      "ECDHE-ECDSA-AES128-GCM-SHA256",
      "ECDHE-ECDSA-AES256-GCM-SHA384",
      "AES128-GCM-SHA256",
      "AES256-GCM-SHA384",
    ]) {
      const socket = connect({ ...trust, host: "127.0.0.1", port, ciphers, maxVersion: "TLSv1.2" });
      await once(socket, "secureConnect");
      assert.equal(socket.getCipher().name, ciphers);
      socket.destroy();
    }
  });

  test("settings whose certificates and keys do not go together are named", () => {
    const names = (settings) =>
      [...certificateFaults(settings, (name) => name in settings)].map((it) => it.split(":")[0]);
    const first = { TLS_CERT_FILE: rsa.certificate, TLS_KEY_FILE: rsa.key };
    const second = ({ certificate, key }) => ({
      ...first,
      TLS_SECOND_CERT_FILE: certificate,
      TLS_SECOND_KEY_FILE: key,
    });
    assert.deepEqual([names(second(ec)), names(second(rsa))], [[], ["TLS_SECOND_KEY_FILE"]]);
    assert.deepEqual(names({ CHARGER_CA_CERT_FILE: [pki.sub.x509], CHARGER_CA_KEY_FILE: ec.key }), [
      "CHARGER_CA_KEY_FILE",
    ]);
    assert.deepEqual(names({ CHARGER_CA_KEY_FILE: ec.key }), ["CHARGER_CA_CERT_FILE"]);
  });
});
