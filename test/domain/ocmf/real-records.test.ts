import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkFile } from "../../../backend/domain/ocmf/check-file.ts";
import { transparencyXml } from "../../support/ocmf.ts";
import { outsideData } from "../../support/outside-data.ts";

const { path: DATA, skip } = outsideData("data/ocmf/records.json");
const DURATION = "01-00:00.08.06.FF";
const files = skip ? [] : JSON.parse(readFileSync(DATA, "utf8"));

test("each of the 51 records of real meters gets its verdict, key and readings", { skip }, () => {
  const records = files.flatMap((file) => file.records);
  assert.equal(records.length, 51);
  for (const { ocmf, publicKeyAsGiven, publicKeySpkiHex = null, signatureValid, readings } of records) {
    const verdict = checkFile(ocmf, publicKeyAsGiven ?? undefined);
    assert.deepEqual([verdict.valid, verdict.publicKey], [signatureValid, publicKeySpkiHex], ocmf);
    const energies = verdict.records[0].readings.flatMap(({ registerWh }) => registerWh ?? []);
    assert.deepEqual(
      energies,
      readings.flatMap(({ wh, obis }) => (obis === DURATION ? [] : Number(wh))),
      ocmf,
    );
  }
});

test("each of their files gets its verdict and energy", { skip }, () => {
  for (const { file, records, signatureValid, energyWh, meterStatusGood, severalSessions } of files) {
    const verdict = checkFile(transparencyXml(records.map(({ ocmf, publicKeyAsGiven }) => [ocmf, publicKeyAsGiven])));
    assert.deepEqual([verdict.valid, verdict.energyWh], [signatureValid, energyWh && Number(energyWh)], file);
    const hasException = records.some(({ readings }) => readings.some(({ tx }) => tx === "X"));
    assert.equal(
      verdict.billable,
      signatureValid === true && meterStatusGood && !severalSessions && !hasException,
      file,
    );
  }
});
