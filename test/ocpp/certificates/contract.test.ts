import assert from "node:assert/strict";
import { beforeEach, describe, test } from "node:test";
import * as fc from "fast-check";
import { readEmaid } from "../../../backend/domain/sessions/card.ts";
import { readCertificate } from "../../../backend/ocpp/certificates/certificate.ts";
import { createPlugAndCharge } from "../../../backend/ocpp/certificates/context.ts";
import { refuseContract } from "../../../backend/ocpp/certificates/contract.ts";
import { encodeRequest } from "../../../backend/ocpp/certificates/ocsp.ts";
import { createResponders } from "../../../backend/ocpp/certificates/responders.ts";
import { parseRange } from "../../../backend/platform/outbound/addresses.ts";
import { createOutbound } from "../../../backend/platform/outbound/client.ts";
import { startListener } from "../../support/listener.ts";
import { authority, DAY_MS, LEAF, skip, startPki } from "../../support/pki.ts";

const pki = !skip && (await startPki());
const { root, sub, issue } = pki || {};
const EMAID = "DEABCC12345678";
const outbound = createOutbound({ allowedRanges: [parseRange("127.0.0.1")] });
const clock = { aheadMs: 0, nowMs: () => Date.now() + clock.aheadMs };

/** Gives "accepted", or the verdict and its reason. */
async function check(proof, authorities = [root, sub]) {
  const settings = { authorities: authorities.map(({ x509 }) => x509), responderUrls: [pki.url], timeoutMs: 60_000 };
  const context = createPlugAndCharge(settings, outbound, clock);
  const hashData = (proof.hashData ?? []).map(({ responderURL, ...id }) => ({ id, responderUrls: [responderURL] }));
  const refusal = await refuseContract(context, EMAID, { chain: proof.chain, hashData }, clock.nowMs());
  return refusal ? `${refusal.verdict}: ${refusal.reason}` : "accepted";
}

beforeEach(() => {
  clock.aheadMs = 0;
  if (pki) Object.assign(pki, { requests: [], answer: (der) => pki.respond(der) });
});

test("an eMAID is the same with any separators, case or check digit", () => {
  for (const spelling of ["DE-ABC-C12345678-9", "de*abc*c12345678*9", " DEABCC12345678 ", "DE ABC C12345678"])
    assert.equal(readEmaid(spelling), EMAID);
  for (const other of ["", "DEABCC1234567", "DEABCC1234567890", "12ABCC12345678", "DE_BCC12345678"])
    assert.equal(readEmaid(other), undefined);
});

describe("a contract's chain", { skip }, () => {
  test("is accepted in any order, with or without what is configured, and each link's status is asked", async () => {
    const leaf = issue("DE-ABC-C12345678-9", sub);
    assert.equal(await check({ chain: leaf.chain }, [root]), "accepted");
    assert.equal(pki.requests.length, 2);
    for (const chain of [leaf.pem, root.pem + sub.pem + leaf.pem, leaf.chain.replaceAll("\n", "\\n")])
      assert.equal(await check({ chain }), "accepted");
    assert.match(await check({ chain: leaf.pem }, [root]), /^badChain: .* does not chain/);
  });

  test("is refused for each fault, by its name, before any responder is asked", async () => {
    const under = (issuer, options) => issue(EMAID, issuer, options).chain;
    const foreignRoot = issue("Another Root", undefined, { extensions: authority() });
    const damaged = Buffer.from(issue(EMAID, sub).x509.raw);
    damaged[damaged.length - 1] ^= 1;
    const cases = [
      [under(foreignRoot) + foreignRoot.pem, /^badChain: .* does not chain to a configured root/],
      [under(issue(root.name, undefined, { extensions: authority() })), /^badChain|^badSignature/],
      [damaged.toString("base64"), /^badSignature/],
      [under(sub, { days: [-9, -1] }), /^expired: DEABCC12345678 has expired/],
      [under(sub, { days: [1, 9] }), /^badChain: .* not valid yet/],
      [under(issue("Old", root, { extensions: authority(), days: [-9, -1] })), /^expired: Old has/],
      [under(issue("Too deep", sub, { extensions: authority() })), /^badChain: .* allows fewer authorities/],
      [under(issue("Leaf", sub, { extensions: ["basicConstraints=CA:false"] })), /^badChain: Leaf is not an authority/],
      [under(issue("No signer", root, { extensions: [authority()[0], LEAF[1]] })), /^badChain: .* does not chain/],
      [under(sub, { extensions: authority() }), /^badChain: the chain holds no contract/],
      [under(sub, { extensions: ["keyUsage=keyAgreement"] }), /^badChain: .* that may sign/],
      [under(sub, { extensions: [...LEAF, "1.2.3.4=critical,ASN1:NULL"] }), /^badChain: .* not supported/],
      [under(sub, { digest: "sha1" }), /^badChain: .* weak signature/],
      [issue("DEABCC12345679", sub).chain, /^badChain: the certificate is that of DEABCC12345679/],
      [sub.pem.repeat(6), /^badChain: the chain is too long/],
      ["not a certificate", /^missing/],
    ];
    for (const [chain, expected] of cases) assert.match(await check({ chain }), expected);
    assert.equal(pki.requests.length, 0);
  });

  test("that is damaged in any signed byte is refused, and nothing throws", async () => {
    const originals = [issue(EMAID, sub).x509.raw, sub.x509.raw];
    const damage = fc.asyncProperty(
      fc.nat(1),
      fc.nat(1000),
      fc.integer({ min: 1, max: 255 }),
      async (which, at, bits) => {
        const copies = originals.map((raw) => Buffer.from(raw));
        // The signed part begins after 4 bytes, and the signature takes the last 90 at most.
        copies[which][4 + (at % (copies[which].length - 94))] ^= bits;
        const pems = copies.map(
          (der) => `-----BEGIN CERTIFICATE-----\n${der.toString("base64")}\n-----END CERTIFICATE-----\n`,
        );
        assert.match(await check({ chain: pems.join("") }, [root]), /^(missing|badChain|badSignature): /);
      },
    );
    await fc.assert(damage, { seed: 15118, numRuns: 300 });
  });

  test("takes the renewed certificate of an authority over its expired one", async () => {
    const expired = issue(root.name, undefined, { extensions: authority(), days: [-9, -1], keyOf: root });
    const { chain } = issue(EMAID, sub);
    assert.match(await check({ chain }, [expired]), /^expired/);
    assert.equal(await check({ chain }, [expired, root]), "accepted");
  });

  test("is refused if the contract or its authority is revoked, or is unknown to the responder", async () => {
    const issuer = issue("Short-lived", root, { extensions: authority(), rsa: true });
    const leaf = issue(EMAID, issuer);
    const both = async () => [await check(leaf), await check({ hashData: [pki.hashData(leaf)] }, [root, issuer])];
    assert.deepEqual(await both(), ["accepted", "accepted"]);
    leaf.state = "unknown";
    for (const outcome of await both()) assert.match(outcome, /^badChain: the responder does not know/);
    issuer.state = "revoked";
    for (const outcome of await both()) assert.equal(outcome, "revoked: Short-lived is revoked");
  });

  test("never leads to a responder that is not on the list", async (t) => {
    const listener = await startListener(t);
    const leaf = issue(EMAID, sub, { responder: listener.url });
    const refused = /^badChain: .* not on the operator's list/;
    assert.match(await check({ chain: leaf.chain, hashData: [pki.hashData(leaf)] }), refused);
    for (const responderURL of [listener.url, `${pki.url}/more`, `${pki.url}?x`, ""])
      assert.match(await check({ hashData: [{ ...pki.idOf(leaf), responderURL }] }), refused);
    assert.equal(listener.connections, 0);
  });

  test("as hash data must name one contract under a configured authority", async () => {
    const leaf = issue(EMAID, sub);
    for (const digest of ["sha256", "sha384", "sha512"])
      assert.equal(await check({ hashData: [pki.hashData(sub, digest), pki.hashData(leaf, digest)] }), "accepted");
    assert.match(await check({ hashData: [pki.hashData(sub)] }), /^missing/);
    assert.match(await check({ hashData: [pki.hashData(sub), pki.hashData(leaf)] }, [root]), /not configured/);
    assert.match(await check({ hashData: [{ ...pki.hashData(leaf), serialNumber: "1234" }] }), /does not know/);
    assert.match(await check({ hashData: [{ ...pki.hashData(leaf), serialNumber: "xyz" }] }), /not in hex/);
  });
});

describe("OCSP", { skip }, () => {
  function asker(leaf, timeoutMs = 60_000) {
    const ask = createResponders({ allowedUrls: [pki.url], outbound, clock, timeoutMs });
    const [query, issuer] = [{ id: pki.idOf(leaf), responderUrls: [pki.url] }, readCertificate(leaf.issuer.x509)];
    return async () => (await ask(query, issuer)).status;
  }
  const forOcsp = (more) => ({ extensions: [...LEAF, "extendedKeyUsage=OCSPSigning"], ...more });

  test("a request is byte for byte that of openssl", () => {
    for (const serial of ["01", "80", "0100", "ff".repeat(19)]) {
      const leaf = issue(EMAID, root, { serial });
      for (const digest of ["sha256", "sha512"])
        assert.deepEqual(Buffer.from(encodeRequest(pki.idOf(leaf, digest))), pki.requestFor(leaf, digest));
    }
  });

  test("an answer counts if it is signed by the issuer or by its delegate, and by nobody else", async () => {
    const leaf = issue(EMAID, sub);
    const answered = (options) => {
      pki.answer = (der) => pki.respond(der, options);
      return asker(leaf)();
    };
    assert.equal(await answered({ flags: "-resp_no_certs -resp_key_id" }), "good");
    assert.equal(await answered({ signer: issue("Responder", sub, forOcsp()) }), "good");
    const others = [
      { signer: leaf },
      { signer: issue("Responder", root, forOcsp()) },
      { signer: issue("Responder", sub, forOcsp({ days: [-9, -1] })) },
      { signer: issue(sub.name, undefined, forOcsp()) },
      { flags: "-badsig" },
      { flags: "-rmd sha1" },
    ];
    for (const options of others) await assert.rejects(answered(options), /neither the issuer nor its delegate/);
  });

  test("an answer must be OCSP, about this certificate, and fresh", async () => {
    const [leaf, other] = [issue(EMAID, sub), issue(EMAID, sub)];
    const cases = [
      [() => pki.respond(pki.requestFor(other)), 0, /another certificate/],
      [(der) => pki.respond(der), DAY_MS + 60_000, /out of date/],
      [(der) => pki.respond(der, { flags: "" }), 3700_000, /out of date/],
      [(der) => pki.respond(der, { flags: "-ndays 30" }), 8 * DAY_MS, /out of date/],
      [(der) => pki.respond(der), -3600_000, /in the future/],
      [() => "<html>", 0, /not OCSP/],
      [() => Buffer.from("30030a0103", "hex"), 0, /OCSP status 3/],
      [() => Buffer.alloc(20_000), 0, /longer than/],
      [(_der, response) => void response.writeHead(302, { location: pki.url }).end(), 0, /HTTP 302/],
    ];
    for (const [answer, aheadMs, expected] of cases) {
      [pki.answer, clock.aheadMs] = [answer, aheadMs];
      await assert.rejects(asker(leaf)(), expected);
    }
    pki.answer = () => {};
    await assert.rejects(asker(leaf, 50)(), /no whole reply/);
  });

  test("an answer is reused for ten minutes, and in an outage until it runs out", async () => {
    const leaf = issue(EMAID, sub);
    const ask = asker(leaf);
    assert.deepEqual([...(await Promise.all([ask(), ask()])), await ask()], ["good", "good", "good"]);
    assert.equal(pki.requests.length, 1);

    pki.answer = (_der, response) => void response.writeHead(503).end();
    clock.aheadMs = 11 * 60_000;
    assert.deepEqual([await ask(), pki.requests.length], ["good", 2]);
    clock.aheadMs = DAY_MS + 60_000;
    await assert.rejects(ask(), /HTTP 503/);
  });

  test("a revocation is learnt, and an answer from before it does not undo it", async (t) => {
    const leaf = issue(EMAID, sub);
    const ask = asker(leaf);
    const before = pki.respond(pki.requestFor(leaf));
    const signedBySecond = Math.floor(Date.now() / 1000);
    assert.equal(await ask(), "good");
    await t.waitFor(() => assert.ok(Date.now() / 1000 > signedBySecond + 1.1), { timeout: 60_000 });
    [leaf.state, clock.aheadMs] = ["revoked", 11 * 60_000];
    assert.equal(await ask(), "revoked");
    [pki.answer, clock.aheadMs] = [() => before, 22 * 60_000];
    assert.deepEqual([await ask(), pki.requests.length], ["revoked", 3]);
  });
});
