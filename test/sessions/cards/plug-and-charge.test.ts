import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { parseRange } from "../../../backend/platform/outbound/addresses.ts";
import * as sdk from "../../../backend/sdk/index.ts";
import { startListener } from "../../support/listener.ts";
import { chg, startNetwork } from "../../support/network.ts";
import { authority, skip, startPki } from "../../support/pki.ts";

const pki = !skip && (await startPki());
const provider = await startListener({ after });
const net =
  !skip &&
  (await startNetwork({
    outboundAllowedRanges: [parseRange("127.0.0.1")],
    plugAndCharge: {
      authorities: [pki.root.x509, pki.sub.x509],
      responderUrls: [pki.url],
      timeoutMs: 60_000,
      provider: { url: provider.url, token: "the-providers-token" },
    },
  }));
let contracts = 10_000_000;

/** A driver with a deposit, who has linked an eMAID that the certificate spells another way. */
async function holder({ deposit = 100, kind = "contract" } = {}) {
  const [driver, number] = [await net.driver(), ++contracts];
  const client = await sdk.signIn(net.client, driver);
  if (deposit) await sdk.topUpDeposit(client, driver, { amount: chg(deposit), sessionCap: chg(30), dailyCap: chg(90) });
  await net.network.app.catchUp();
  const emaid = `DEABCC${number}`;
  const card = await sdk.linkCard(client, {
    kind,
    token: `de-abc-c${number}${kind === "rfid" ? "" : "-7"}`,
    name: "Car",
  });
  const sessions = async () => (await sdk.request(client, "GET", "/api/customer/sessions")).items;
  return { driver, client, card, emaid, sessions, leaf: pki.issue(`${emaid}7`, pki.sub) };
}

async function authorize(charger, idToken, proof) {
  const answer = await charger.call("Authorize", { idToken: { idToken, type: "eMAID" }, ...proof });
  return [answer.idTokenInfo.status, answer.certificateStatus];
}
const show = (charger, { emaid, leaf }) => authorize(charger, emaid, { certificate: leaf.chain });
const hashes = (leaf) => ({ iso15118CertificateHashData: [pki.hashData(leaf), pki.hashData(leaf.issuer)] });
const setFlags = ({ id }, flags) => sdk.request(net.operator, "PATCH", `/api/admin/stations/${id}/flags`, { flags });
const ACCEPTED = ["Accepted", "Accepted"];

describe("a contract certificate", { skip }, () => {
  for (const [version, form] of [
    ["2.0.1", "chain"],
    ["2.1", "hash data"],
  ]) {
    test(`pays an OCPP ${version} charger from the deposit, shown as its ${form}`, async () => {
      const [charger, { driver, emaid, leaf, sessions }] = [await net.charger({ version }), await holder()];
      const charge = await charger.begin({}, 2000);
      const proof = form === "chain" ? { certificate: leaf.chain } : hashes(leaf);
      assert.deepEqual(await authorize(charger, `${emaid}7`, proof), ACCEPTED);
      const idToken = { idToken: `${emaid}7`, type: "eMAID" };
      assert.equal(
        (await charge.sample(2000, { triggerReason: "Authorized", idToken })).idTokenInfo.status,
        "Accepted",
      );
      await net.advance(1800);
      await charge.end(9000, { idToken });
      const { funding, cost } = await net.reaches((await sessions())[0], "settled");
      assert.deepEqual([funding, cost], ["deposit", `${chg(7)}`]);
      assert.equal((await net.read("getDeposit", driver.address)).balance, chg(93));
    });
  }

  test("starts a virtual charger", async () => {
    const [charger, { emaid, leaf, sessions }] = [await net.virtualCharger({ version: "2.0.1" }), await holder()];
    assert.equal(await charger.tap(1, emaid), false);
    assert.equal(await charger.tap(1, emaid, leaf.chain), true);
    await net.advance(900);
    await charger.unplug(1);
    const { energyWh, cost } = await net.reaches((await sessions())[0], "settled");
    assert.ok(energyWh >= 5500);
    assert.equal(cost, `${chg(energyWh / 1000)}`);
  });

  test("that is revoked, expired, foreign or another's gets its status, and starts nothing", async () => {
    const [charger, { emaid, leaf, sessions }] = [await net.charger({ version: "2.0.1" }), await holder()];
    leaf.state = "revoked";
    const foreign = pki.issue(emaid, pki.issue("Another Root", undefined, { extensions: authority() }));
    const damaged = Buffer.from(leaf.x509.raw);
    damaged[damaged.length - 1] ^= 1;
    const cases = [
      [{ certificate: leaf.chain }, "Invalid", "CertificateRevoked"],
      [hashes(leaf), "Invalid", "CertificateRevoked"],
      [{ certificate: pki.issue(emaid, pki.sub, { days: [-9, -1] }).chain }, "Expired", "CertificateExpired"],
      [{ certificate: foreign.pem + foreign.issuer.pem }, "Invalid", "CertChainError"],
      [hashes(foreign), "Invalid", "CertChainError"],
      [{ certificate: pki.issue("DEABCC99999999", pki.sub).chain }, "Invalid", "CertChainError"],
      [{ certificate: damaged.toString("base64") }, "Invalid", "SignatureError"],
      [{ certificate: "none" }, "Invalid", "NoCertificateAvailable"],
    ];
    for (const [proof, ...expected] of cases) assert.deepEqual(await authorize(charger, emaid, proof), expected);
    assert.equal((await charger.begin({ token: emaid })).verdict, "Invalid");
    assert.deepEqual(await sessions(), []);
    assert.ok(net.logs.some(({ reason }) => reason === `${emaid}7 is revoked`));
  });

  test("that is sound still needs a linked card in good standing, and money", async () => {
    const [charger, car] = [await net.charger({ version: "2.1" }), await holder({ deposit: 0 })];
    assert.deepEqual(await show(charger, car), ["NoCredit", "Accepted"]);
    await sdk.changeCard(car.client, car.card.id, { blocked: true });
    assert.deepEqual(await show(charger, car), ["Blocked", "ContractCancelled"]);
    await net.admin("/cards/unlink", { token: `${car.emaid}-7` });
    assert.deepEqual(await show(charger, car), ["Invalid", "ContractCancelled"]);
    assert.deepEqual(await show(charger, await holder({ kind: "rfid" })), ["Invalid", "ContractCancelled"]);
  });

  test("is needed: an eMAID alone spends nothing, in any version or spelling", async () => {
    const { emaid, sessions } = await holder();
    const [old, modern] = [await net.charger(), await net.charger({ version: "2.0.1" })];
    for (const token of [emaid, `${emaid}7`]) {
      assert.equal((await old.call("Authorize", { idTag: token })).idTagInfo.status, "Invalid");
      assert.deepEqual(await authorize(modern, token), ["Invalid", undefined]);
      for (const charger of [old, modern]) assert.equal((await charger.begin({ token })).verdict, "Invalid");
    }
    assert.deepEqual(await sessions(), []);
  });

  test("is checked for one session, at one station, within 15 minutes", async () => {
    const [here, there] = [await net.charger({ version: "2.0.1" }), await net.charger({ version: "2.0.1" })];
    const car = await holder();
    const start = async (charger, connectorId) => (await charger.begin({ token: car.emaid, connectorId })).verdict;
    assert.deepEqual(await show(here, car), ACCEPTED);
    await net.advance(16 * 60);
    assert.equal(await start(here, 2), "Invalid");

    const idToken = { idToken: car.emaid, type: "eMAID" };
    const { idTokenInfo } = await here.call("Authorize", { idToken, certificate: car.leaf.chain });
    assert.ok(idTokenInfo.cacheExpiryDateTime <= net.now());
    assert.deepEqual([await start(there, 1), await start(here, 1)], ["Invalid", "Accepted"]);
    assert.deepEqual(await authorize(here, car.emaid), ["Invalid", undefined]);
    await net.advance(1);
    assert.equal(await start(here, 2), "Invalid");
    assert.equal((await car.sessions()).length, 1);
  });

  test("is refused where a flag says so", async () => {
    const [charger, car] = [await net.charger({ version: "2.0.1" }), await holder()];
    const off = ["Invalid", "NoCertificateAvailable"];
    await setFlags(charger, { plugAndChargeHashData: false });
    assert.deepEqual(
      [await authorize(charger, car.emaid, hashes(car.leaf)), await show(charger, car)],
      [off, ACCEPTED],
    );
    await setFlags(charger, { plugAndCharge: false });
    assert.deepEqual(await show(charger, car), off);
    const { statusInfo } = await charger.call("GetCertificateStatus", { ocspRequestData: pki.hashData(car.leaf) });
    assert.equal(statusInfo.reasonCode, "NotEnabled");
  });

  test("has an eMAID that is linked once, whatever its spelling", async () => {
    const { client, card, emaid } = await holder({ deposit: 0 });
    assert.equal(card.token, emaid);
    const link = (token) => sdk.linkCard(client, { kind: "contract", token, name: "Again" });
    await assert.rejects(link(`${emaid}X`), /linked to your wallet already/);
    await assert.rejects(link("04A1B2C3"), /An eMAID has 14 or 15/);
  });
});

describe("a charger's own questions", { skip }, () => {
  const wanted = { iso15118SchemaVersion: "urn:iso:15118:2:2013:MsgDef", action: "Install", exiRequest: "gJgCEA==" };
  const reply = (body, status = 200) => {
    provider.answer = (response) => response.writeHead(status).end(JSON.stringify(body));
  };

  for (const version of ["2.0.1", "2.1"]) {
    test(`GetCertificateStatus gives an answer that openssl accepts, in OCPP ${version}`, async (t) => {
      const [charger, listener] = [await net.charger({ version }), await startListener(t)];
      const ask = (ocspRequestData) => charger.call("GetCertificateStatus", { ocspRequestData });
      const unlisted = pki.issue("Chargers' Authority", pki.root, { extensions: authority() });
      const revoked = Object.assign(pki.issue("Revoked", pki.sub), { state: "revoked" });
      for (const certificate of [pki.sub, revoked, pki.issue("Charger", unlisted)]) {
        const { status, ocspResult } = await ask(pki.hashData(certificate));
        assert.equal(status, "Accepted");
        assert.equal(pki.verify(Buffer.from(ocspResult, "base64"), certificate), certificate.state);
      }
      const { status, statusInfo } = await ask({ ...pki.idOf(pki.sub), responderURL: listener.url });
      assert.deepEqual([status, listener.connections], ["Failed", 0]);
      assert.match(statusInfo.additionalInfo, /not on the operator's list/);
    });

    test(`Get15118EVCertificate goes to the provider, in OCPP ${version}`, async () => {
      const charger = await net.charger({ version });
      const is21 = version === "2.1";
      const sent = is21 ? { ...wanted, maximumContractCertificateChains: 2, prioritizedEMAIDs: ["DEABCC1"] } : wanted;
      const ask = () => charger.call("Get15118EVCertificate", sent);
      reply({ exiResponse: "AAEC", remainingContracts: 1 });
      assert.deepEqual(await ask(), {
        status: "Accepted",
        exiResponse: "AAEC",
        ...(is21 && { remainingContracts: 1 }),
      });
      const { headers, body } = provider.requests.at(-1);
      assert.equal(headers.authorization, "Bearer the-providers-token");
      assert.deepEqual(JSON.parse(body), { stationId: charger.id, ...sent });

      const faults = [
        [{}, 404, /HTTP 404/],
        [{ exiResponse: "not base64!" }, 200, /in base64/],
        [{ exiResponse: "A".repeat(is21 ? 17_004 : 5604) }, 200, /longer than OCPP/],
      ];
      for (const [answer, code, expected] of faults) {
        reply(answer, code);
        const { status, exiResponse, statusInfo } = await ask();
        assert.deepEqual([status, exiResponse], ["Failed", ""]);
        assert.match(statusInfo.additionalInfo, expected);
      }
    });
  }

  test("GetCertificateChainStatus tells only what we could check", async () => {
    const charger = await net.charger({ version: "2.1" });
    const revoked = Object.assign(pki.issue("Revoked", pki.sub), { state: "revoked" });
    const unchecked = pki.issue("Charger", pki.issue("Unlisted", pki.root, { extensions: authority() }));
    const certificateStatusRequests = [pki.sub, revoked, unchecked, pki.sub].map((certificate, index) => ({
      certificateHashData: pki.idOf(certificate),
      source: index === 3 ? "CRL" : "OCSP",
      urls: [pki.url],
    }));
    const { certificateStatus } = await charger.call("GetCertificateChainStatus", { certificateStatusRequests });
    assert.deepEqual(
      certificateStatus.map(({ status }) => status),
      ["Good", "Revoked", "Failed", "Failed"],
    );
  });

  test("fail cleanly on a server with no roots and no provider", async () => {
    await net.network.restart(undefined, { plugAndCharge: undefined });
    const [charger, car] = [await net.charger({ version: "2.0.1" }), await holder()];
    assert.deepEqual(await show(charger, car), ["Invalid", "NoCertificateAvailable"]);
    assert.deepEqual(await charger.call("Get15118EVCertificate", wanted), {
      status: "Failed",
      exiResponse: "",
      statusInfo: { reasonCode: "NotEnabled", additionalInfo: "no certificate provider is configured" },
    });
  });
});
