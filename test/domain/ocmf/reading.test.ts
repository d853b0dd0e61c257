import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { checkFile } from "../../../backend/domain/ocmf/check-file.ts";
import { OcmfError } from "../../../backend/domain/ocmf/error.ts";
import { authenticate, judgeRecords } from "../../../backend/domain/ocmf/judge.ts";
import { readMeterKey } from "../../../backend/domain/ocmf/meter-key.ts";
import { readRecord } from "../../../backend/domain/ocmf/record.ts";
import { testMeter, transparencyXml } from "../../support/ocmf.ts";

const meter = testMeter();
const key = readMeterKey(meter.publicKey);
const SEEDED = { seed: 4, numRuns: 400 };
const message = (data, transactionId = "1") => ({ kind: "update", transactionId, samples: [{ signed: { data } }] });

function judge(messages, plainWh) {
  const given = messages.map((one) => (typeof one === "string" ? message(one) : one));
  const { energyWh, doubts } = judgeRecords(authenticate(given, key), [], plainWh);
  return [energyWh, ...doubts.map(({ code }) => code)];
}

/** The verdict, or nothing for a clear refusal. Any other error fails the test. */
function attempt(text, publicKey) {
  try {
    return checkFile(text, publicKey);
  } catch (error) {
    assert.ok(error instanceof OcmfError, error);
  }
}

for (const curve of [
  "prime192v1",
  "secp192k1",
  "prime256v1",
  "secp256k1",
  "secp384r1",
  "brainpoolP256r1",
  "brainpoolP384r1",
]) {
  test(`OpenSSL's signatures on ${curve} verify, with the key and the signature in each form`, () => {
    const own = testMeter(curve);
    const { payload } = readRecord(own.charge(5, 1205));
    const pem = own.keyObject.export({ type: "spki", format: "pem" });
    const bare = own.publicKey.split(/03(?:32|42|62)0004/).at(-1);
    for (const form of [pem, btoa(pem), btoa(own.publicKey), bare, `04${bare}`, own.publicKey.replace(/../g, "$& ")]) {
      assert.equal(readMeterKey(form).hex, own.publicKey);
    }
    for (const record of [own.signPayload(payload), own.signPayload(payload, "ieee-p1363", "base64")]) {
      assert.equal(checkFile(record, pem).valid, true);
      assert.equal(checkFile(record.replace("1205", "1206"), pem).valid, false);
    }
  });
}

test("a key is read as the Open Charge Alliance has chargers report it", () => {
  const base64 = Buffer.from(meter.publicKey, "hex").toString("base64");
  const printed = `0x${meter.publicKey.toUpperCase().replace(/.{4}/g, "$&-")}`;
  for (const form of [`base16:asn1:${meter.publicKey}`, `base16:asn1:${printed}`, `base64:asn1:${base64}`]) {
    for (const text of [`oca:${form}`, btoa(`oca:${form}`)]) assert.equal(readMeterKey(text).hex, meter.publicKey);
  }
});

test("a session's proven energy and doubts", () => {
  const begin = () => meter.record([["B", 1000]]);
  const cases = [
    [[meter.charge(1000, 4000)], [3000]],
    [[begin(), meter.record([["R", "  4.0009", { RU: "kWh" }]])].reverse(), [3000]],
    [[{ ...message(begin()), transactionId: undefined }, meter.record([["E", 4000]])], [3000]],
    [[{ ...message(meter.charge(0, 1000)), transactionId: undefined }, meter.charge(1000, 4000)], [3000]],
    [
      [
        meter.record([
          ["B", 7, { RI: "1-b:2.8.0" }],
          ["B", 0],
          ["E", 3000],
          ["E", 9000, { RI: "1-b:2.8.0" }],
        ]),
      ],
      [3000],
    ],
    [[meter.charge(1000, 3990)], [2990]],
    [[meter.charge(1000, 3989)], [2989, "signedMismatch"]],
    [[], [0, "missingSignature"]],
    [
      [begin(), meter.record([["C", 2500]])],
      [1500, "missingSignature"],
    ],
    [[testMeter().charge(1000, 4000)], [0, "badSignature"]],
    [["not a record"], [0, "badSignature"]],
    [
      [
        meter.record([
          ["B", 1000],
          ["C", 2000],
          ["C", 3000, { EF: "E" }],
          ["E", 4000, { EF: "" }],
        ]),
      ],
      [1000, "meterError"],
    ],
    [
      [
        meter.record([
          ["B", 1000, { ST: "M" }],
          ["E", 4000],
        ]),
      ],
      [0, "meterError"],
    ],
    [[meter.charge(4000, 1000)], [0, "meterError"]],
    [
      [meter.charge(0, 1000), meter.charge(1000, 3000)],
      [0, "mixedRecords"],
    ],
    [
      [meter.record([["E", 4000]]), begin()],
      [0, "mixedRecords"],
    ],
    [
      [begin(), meter.record([["E", 4000]], { MS: "M-2" })],
      [0, "mixedRecords"],
    ],
  ];
  for (const [index, [records, expected]] of cases.entries())
    assert.deepEqual(judge(records, 3000), expected, `${index}`);
});

test("an early error is found among more records than are verified", () => {
  const records = [meter.record([["B", 0]]), meter.record([["C", 1, { ST: "T" }]])];
  for (let wh = 2; wh < 120; wh++) records.push(meter.record([["C", wh]]));
  assert.deepEqual(judge([...records, meter.record([["E", 120]])], 120), [0, "meterError"]);
});

test("records are one charge only if no page is missing and they name one card", () => {
  const page = (PG, TX, wh, more) => meter.record([[TX, wh, { TM: `${wh}` }]], { PG, ...more });
  const [ann, bob] = [{ ID: "04AA" }, { ID: "04BB" }];
  const repeatsBegin = meter.record(
    [
      ["B", 0, { TM: "0" }],
      ["E", 3000],
    ],
    { PG: "T9" },
  );
  const cases = {
    "first and last": [[page("T1", "B", 0, ann), page("T2", "E", 3000, { ID: "04aa" })], [3000]],
    "the last repeats the begin": [[page("T1", "B", 0), repeatsBegin], [3000]],
    "no card yet": [
      [page("T1", "B", 0, { IT: "NONE", ID: "0" }), page("T2", "C", 5), page("T3", "E", 3000, ann)],
      [3000],
    ],
    "a gap": [
      [page("T1", "B", 0, ann), page("T4", "E", 3000, ann)],
      [0, "missingSignature"],
    ],
    "a later gap": [
      [page("T4", "E", 3000), page("T1", "B", 0), page("T2", "C", 700)],
      [700, "missingSignature"],
    ],
    "a gap and no end": [
      [page("T1", "B", 0), page("T3", "C", 3000)],
      [0, "missingSignature"],
    ],
    "a fiscal page": [
      [page("T1", "B", 0), page("F2", "", 5), page("T3", "E", 3000)],
      [0, "missingSignature"],
    ],
    "two cards": [
      [page("T1", "B", 0, ann), page("T2", "E", 3000, bob)],
      [0, "mixedRecords"],
    ],
    "two cards on one page": [
      [page("T1", "B", 0, ann), page("T1", "E", 3000, bob)],
      [0, "mixedRecords"],
    ],
    "a card between": [
      [page("T1", "B", 0, ann), page("T2", "C", 5, bob), page("T3", "E", 3000, ann)],
      [0, "mixedRecords"],
    ],
  };
  for (const [name, [records, [provenWh, ...codes]]] of Object.entries(cases)) {
    assert.deepEqual(judge(records, 3000), [provenWh, ...codes], name);
    const { billable, problems } = checkFile(records.join("\n"), meter.publicKey);
    assert.deepEqual([billable, [...new Set(problems.map(({ code }) => code))]], [codes.length === 0, codes], name);
  }
  const withNoId = { ...message(page("T2", "C", 5)), transactionId: undefined };
  assert.deepEqual(judge([page("T1", "B", 0), withNoId, page("T3", "E", 3000)], 3000), [3000]);
});

test("a long charge is whole though few records are kept, and a missing or forged page is found", () => {
  const records = Array.from({ length: 121 }, (_, wh) => meter.record([[{ 0: "B", 120: "E" }[wh] ?? "C", wh]]));
  assert.deepEqual(judge(records, 120), [120]);
  assert.deepEqual(judge(records.toSpliced(50, 1), 120), [49, "missingSignature"]);
  assert.deepEqual(judge(records.toSpliced(5, 1), 120), [0, "missingSignature"]);
  const forged = testMeter().signPayload(readRecord(records[50]).payload);
  assert.deepEqual(judge(records.with(50, forged), 120), [49, "badSignature"]);
});

test("a file is valid only under one key, and a given key outranks the file's", () => {
  const other = testMeter();
  const xml = transparencyXml([
    [meter.record([["B", 0]]), meter.publicKey],
    [other.record([["E", 9]]), other.publicKey],
  ]);
  assert.match(checkFile(xml).problems[0].detail, /different keys/);
  assert.deepEqual(
    checkFile(xml, other.publicKey).records.map(({ valid }) => valid),
    [false, true],
  );
  assert.equal(checkFile(meter.charge(0, 9)).valid, null);
});

test("a payload of several lines survives a change of line ends", () => {
  const lines = JSON.stringify(JSON.parse(readRecord(meter.charge(0, 9)).payload), null, 1);
  const record = meter.signPayload(lines.replaceAll("\n", "\r\n"));
  assert.equal(checkFile(transparencyXml([[record, meter.publicKey]])).valid, true);
});

test("input past a limit is refused with its cause", () => {
  const record = meter.charge(0, 9);
  for (const [text, cause, publicKey] of [
    [meter.charge(0, 9, { ID: "x".repeat(32_768) }), /longer than 32768/],
    ["41".repeat(500_000), /longer than 32768/],
    [`${record}\n`.repeat(501), /more than 500 records/],
    [`OCMF|${"[".repeat(30_000)}|{}`, /not a JSON object/],
    ["<a>".repeat(200_000), /nested too deeply/],
    ['<!DOCTYPE v [<!ENTITY a "aaaa">]><values><value><signedData>&a;</signedData></value></values>', /malformed/],
    ['<values><value><signedData format="SML">1b1b</signedData></value></values>', /another format/],
    [record, /longer than 1024/, "0".repeat(2000)],
    [record, /not a public key/, meter.publicKey.slice(0, -2)],
  ]) {
    assert.throws(() => checkFile(text, publicKey), cause);
  }
});

test("no edit of a record, its XML or its key crashes the reader or changes a valid figure", () => {
  const record = meter.charge(1000, 4000);
  const insertion = fc.oneof(fc.constantFrom(...'0189|"{}[],:\\<&e-', "\ud800", ""), fc.string({ unit: "binary" }));
  const edits = fc.array(fc.tuple(fc.integer({ min: 0, max: 999 }), fc.nat(3), insertion), {
    minLength: 1,
    maxLength: 3,
  });
  const edit = (text, [place, cut, inserted]) => {
    const at = Math.floor((place * text.length) / 1000);
    return text.slice(0, at) + inserted + text.slice(at + cut);
  };
  const forms = fc.constantFrom(record, btoa(record), transparencyXml([[record]]));
  const property = fc.property(forms, edits, (form, some) => {
    const verdict = attempt(some.reduce(edit, form), meter.publicKey);
    if (verdict?.valid) assert.equal(verdict.energyWh, 3000);
    const keyed = attempt(record, some.reduce(edit, meter.publicKey));
    if (keyed?.valid) assert.equal(keyed.publicKey, meter.publicKey);
    const [provenWh, ...doubts] = judge([some.reduce(edit, form)], 3000);
    assert.equal(provenWh, doubts.length === 0 ? 3000 : 0);
  });
  fc.assert(property, SEEDED);
});

test("whatever a meter signs, the proven energy is whole and within its readings", () => {
  const odd = (...usual) =>
    fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 8 }, { arbitrary: fc.jsonValue(), weight: 1 });
  const reading = fc.record(
    {
      TX: odd(..."BBCEEX"),
      RV: odd(100, "250.5", 7e2),
      RU: odd("Wh"),
      RI: odd("1-b:1.8.0"),
      ST: odd("G"),
      EF: odd(""),
    },
    { requiredKeys: ["TX"] },
  );
  const property = fc.property(fc.array(reading, { maxLength: 5 }), odd("T1"), (RD, PG) => {
    const record = readRecord(`OCMF|${JSON.stringify({ PG, RD })}|{"SD":"00"}`);
    const { energyWh: provenWh, doubts } = judgeRecords(
      { records: new Map([["", record]]), unverified: [], doubts: [] },
      [],
      600,
    );
    const highestWh = Math.max(0, ...RD.map(({ RV }) => (typeof RV === "object" ? 0 : Number(RV) || 0)));
    assert.ok(Number.isInteger(provenWh) && provenWh >= 0 && provenWh <= highestWh);
    assert.ok(doubts.length > 0 || Math.abs(provenWh - 600) <= 10);
  });
  fc.assert(property, { ...SEEDED, numRuns: 3000 });
});
