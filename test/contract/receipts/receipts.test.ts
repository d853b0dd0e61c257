import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { createPublicClient, custom, zeroAddress } from "viem";
import { checkSignatures } from "../../../backend/contract/receipts/check-signatures.ts";
import { checkUsage } from "../../../backend/contract/receipts/check-usage.ts";
import { FREE_TARIFF } from "../../../backend/domain/pricing/tariff.ts";
import * as sdk from "../../../backend/sdk/index.ts";
import { chg, startNetwork } from "../../support/network.ts";
import { signed16, testMeter, transparencyXml } from "../../support/ocmf.ts";

const net = await startNetwork();
const { client: node, store } = net.network.app.services;
const codes = (findings) => findings.map(({ code }) => code);
const TARIFF = { startFee: chg(1), perKwh: chg(1) };

/** Asks the node each question once, as thousands of altered receipts ask the same ones. */
const answers = new Map();
const chain = createPublicClient({
  transport: custom({
    request(call) {
      const question = JSON.stringify(call);
      return answers.get(question) ?? answers.set(question, node.request(call)).get(question);
    },
  }),
});

/** Every copy of a value with one leaf changed, or one field or item missing. */
function* alterations(value, path = "receipt") {
  if (typeof value === "number") return yield [path, value + 1];
  if (value === null) return yield [path, "0"];
  if (typeof value === "string") {
    const digits = [...value.matchAll(/\d/g)].map(({ index }) => index);
    for (const at of new Set([digits[0], digits[digits.length >> 1], digits.at(-1)].filter((at) => at >= 0))) {
      yield [path, `${value.slice(0, at)}${(Number(value[at]) + 1) % 10}${value.slice(at + 1)}`];
    }
    return yield [path, `${value}x`];
  }
  for (const [name, item] of Object.entries(value)) {
    const { [name]: _, ...rest } = value;
    yield [`${path} less ${name}`, Array.isArray(value) ? Object.values(rest) : rest];
    for (const [where, altered] of alterations(item, `${path}.${name}`)) {
      yield [where, Object.assign(structuredClone(value), { [name]: altered })];
    }
  }
  if (!Array.isArray(value)) yield [`${path} with more`, { ...value, total: "1" }];
}

/** The receipt, once it has verified without its messages and no alteration of it has. */
async function provenReceipt(session, reader = session.bearer) {
  await net.reaches(session, "settled");
  await store.write(({ db }) => db.deleteFrom("messages").where("sessionId", "=", session.id).execute());
  const receipt = await sdk.getReceipt(reader, session.id);
  const verdict = await sdk.verifyReceipt(receipt, chain);
  assert.deepEqual([verdict.valid, verdict.failures], [true, []]);
  let tried = 0;
  for (const [where, altered] of alterations(receipt)) {
    assert.equal((await sdk.verifyReceipt(altered, chain)).valid, false, where);
    tried++;
    // The server shares this process, and its sockets time out unless it gets a turn.
    await setImmediate();
  }
  assert.ok(tried > 150);
  return { receipt, proven: codes(verdict.proven), trusted: codes(verdict.trusted) };
}

async function charged({ endWh = 7100, tariff = TARIFF, ...order } = {}) {
  const charger = await net.charger({ tariff });
  const paid = await net.pay(charger, order);
  const charge = await charger.begin(paid.start, 100);
  await net.advance(1500);
  await charge.sample(3100);
  await net.advance(1500);
  await charge.end(endWh);
  return { ...paid, charger };
}

function chargecoin(...args) {
  const main = join(import.meta.dirname, "../../../backend/cli/main.ts");
  return new Promise((resolve) =>
    execFile(process.execPath, [main, ...args], (error, out, err) => resolve({ code: error?.code ?? 0, out, err })),
  );
}

function saved(name, contents) {
  writeFileSync(join(net.directory, name), contents);
  return join(net.directory, name);
}

test("a prepaid session's receipt shows where the money went", async () => {
  const { receipt, proven, trusted } = await provenReceipt(await charged());
  const { prepayment, cost, refund, driverReward, lines } = receipt;
  assert.deepEqual(
    [prepayment, cost, refund, driverReward],
    [100, 8, 92, 0.16].map((amount) => `${chg(amount)}`),
  );
  assert.deepEqual(
    lines.map(({ item, quantity }) => [item, quantity]),
    [
      ["startFee", 1],
      ["energy", 7000],
    ],
  );
  assert.deepEqual(proven, ["settlement", "evidence", "price", "usage"]);
  assert.deepEqual(trusted, ["contract", "node", "time", "readings"]);

  assert.ok(codes((await sdk.verifyReceipt(receipt, chain, receipt)).proven).includes("contract"));
  assert.deepEqual(codes((await sdk.verifyReceipt(receipt, chain, { contract: zeroAddress })).failures), ["contract"]);
  for (const junk of [
    null,
    [],
    { ...receipt, format: 3 },
    { ...receipt, format: 2, evidence: { ...receipt.evidence, format: 2 } },
    { ...receipt, evidence: { ...receipt.evidence, stationId: "\ud800" } },
  ]) {
    assert.deepEqual(codes((await sdk.verifyReceipt(junk, chain)).failures), ["format"]);
  }
});

test("a capped session's receipt shows the shortfall, and an off-peak share", async () => {
  const minute = Math.floor(net.network.clock.nowMs() / 60_000);
  const window = { offPeakStartMinute: (minute + 20) % 1440, offPeakEndMinute: (minute + 200) % 1440, timeZone: "UTC" };
  const tariff = { ...TARIFF, ...window, offPeakPerKwh: chg(1) };
  const { receipt } = await provenReceipt(await charged({ prepayment: 5, tariff }));
  assert.deepEqual([receipt.cost, receipt.shortfall, receipt.refund], [`${chg(5)}`, `${chg(3)}`, "0"]);
  assert.deepEqual(
    receipt.lines.map(({ item }) => item),
    ["startFee", "energy", "offPeakEnergy"],
  );
});

for (const [ruling, cost] of [
  [{ action: "accept" }, 4],
  [{ action: "change", usage: { energyWh: 5500 }, note: "From log 17 \ud800" }, 6.5],
  [{ action: "waive" }, 0],
]) {
  test(`a held session has no receipt until the operator's ${ruling.action}, which it then shows`, async () => {
    const paid = await charged({ endWh: 0 });
    await net.reaches(paid, "held");
    await assert.rejects(sdk.getReceipt(paid.bearer, paid.id), { status: 409, code: "notSettled" });
    await net.admin(`/sessions/${paid.id}/decide`, ruling);
    const { receipt, proven, trusted } = await provenReceipt(paid);
    const { action, proposal, reasons } = receipt.evidence.review;
    assert.deepEqual([action, proposal.energyWh, codes(reasons)], [ruling.action, 3000, ["registerFell"]]);
    assert.equal(receipt.cost, `${chg(cost)}`);
    assert.deepEqual(
      [proven.includes("usage"), trusted.includes("decision")],
      [action !== "change", action === "change"],
    );
  });
}

test("a card's signed receipt proves its energy, and only its driver and the operator see the card", async () => {
  const [charger, driver, meter] = [await net.charger(), await net.driver(), testMeter()];
  const [client, owner] = [await sdk.signIn(net.client, driver), await sdk.signIn(net.client, charger.station.owner)];
  await sdk.request(owner, "PATCH", `/api/owner/stations/${charger.id}`, {
    meterKeys: [{ publicKey: meter.publicKey }],
  });
  await sdk.topUpDeposit(client, driver, { amount: chg(100), sessionCap: chg(30), dailyCap: chg(80) });
  await net.network.app.catchUp();
  const { token } = await sdk.linkCard(client, { token: randomBytes(7).toString("hex"), name: "Key ring" });
  const charge = await charger.begin({ token }, 2000);
  await net.advance(1800);
  await charge.end(9000, { transactionData: signed16(meter.charge(2000, 9000, { ID: token }), net.now()) });

  const [session] = (await sdk.request(client, "GET", "/api/customer/sessions")).items;
  const { receipt, proven } = await provenReceipt(session, client);
  assert.deepEqual([receipt.funding, receipt.prepayment, proven.at(-1)], ["deposit", null, "signatures"]);
  assert.ok(receipt.signedRecords.records[0].includes(token));
  assert.deepEqual(await sdk.getReceipt(net.operator, session.id), receipt);

  const ownersCopy = await provenReceipt(session, owner);
  assert.doesNotMatch(JSON.stringify(ownersCopy.receipt), new RegExp(`${token}|Key ring`, "i"));
  assert.deepEqual([ownersCopy.proven.includes("signatures"), ownersCopy.trusted.at(-1)], [false, "readings"]);
  await assert.rejects(sdk.getReceipt(await sdk.signIn(net.client, await net.driver(0)), session.id), { status: 403 });
  await assert.rejects(sdk.getReceipt(net.client, session.id), { status: 401 });

  // What an oracle could commit to, with a right hash.
  const { evidence } = receipt;
  const inflated = { ...receipt, evidence: { ...evidence, meter: { ...evidence.meter, energyWh: 8000 } } };
  assert.match(checkSignatures(inflated).failures[0].detail, /prove 7000 Wh/);
  inflated.evidence.meter.publicKey = testMeter().publicKey;
  assert.match(checkSignatures(inflated).failures[0].detail, /not signed/);
  for (const more of [{ energyWh: 7001 }, { chargingSeconds: 5000 }, { idleSeconds: 60 }, { offPeakWh: 500 }]) {
    const usage = { ...evidence.usage, ...more };
    for (const metered of [evidence.metered, usage]) {
      const { failures } = checkUsage(
        { ...evidence, meter: undefined, metered, usage },
        { tariff: FREE_TARIFF, usage },
      );
      assert.deepEqual(codes(failures), ["usage"]);
    }
  }
});

test("chargecoin verify needs only a node, and fails a changed digit", async () => {
  const paid = await charged();
  await net.reaches(paid, "settled");
  const text = JSON.stringify(await sdk.getReceipt(paid.bearer, paid.id), null, 2);
  const verify = (file, ...more) => chargecoin("verify", file, "--rpc", net.network.rpcUrl, ...more);
  const [good, bad, cut] = await Promise.all([
    verify(saved("good.json", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"))),
    verify(saved("bad.json", text.replace('"cost": "8', '"cost": "9')), "--json"),
    verify(saved("cut.json", text.slice(0, 300))),
  ]);
  assert.deepEqual([good.code, bad.code, cut.code], [0, 1, 1]);
  assert.match(good.out, /is valid.*Proven.*paid 8 CHG.*Taken on trust.*real contract/s);
  assert.match(JSON.parse(bad.out).failures[0].detail, /^cost is "9/);
  assert.match(cut.err, /not JSON/);
});

test("chargecoin ocmf prints valid and energyWh", async () => {
  const meter = testMeter();
  const record = meter.charge(100, 1334.5);
  const runs = await Promise.all([
    chargecoin("ocmf", saved("values.xml", transparencyXml([[record, meter.publicKey]])), "--json"),
    chargecoin("ocmf", saved("record.txt", `\ufeff${record}\r\n`), "--key", testMeter().publicKey, "--json"),
  ]);
  const verdicts = runs.map(({ code, out }) => [code, JSON.parse(out).valid, JSON.parse(out).energyWh]);
  assert.deepEqual(verdicts, [
    [0, true, 1234.5],
    [1, false, 1234.5],
  ]);
});
