import { fromMillionths } from "../metering/decimal.ts";
import type { HoldReason } from "../sessions/session.ts";
import { findBreak } from "./continuity.ts";
import { OcmfError } from "./error.ts";
import { type MeterKey, readMeterKey } from "./meter-key.ts";
import { type OcmfRecord, readRecord } from "./record.ts";
import { isSignedBy } from "./signature.ts";
import { isBegin, isEnd, readTransaction } from "./transaction.ts";
import { type Entry, readTransparencyXml } from "./transparency-xml.ts";

const MAX_FILE_RECORDS = 500;

export interface FileVerdict {
  /** Whether every signature is valid, and a charge has only one key. Null if there is no key to check with. */
  valid: boolean | null;
  /** The end minus the begin, signed or not. Null unless there is one of each, from one meter. */
  energyWh: number | null;
  /** Whether it is valid and has no problem. */
  billable: boolean;
  problems: HoldReason[];
  publicKey: string | null;
  curve: string | null;
  records: {
    valid: boolean | null;
    meterSerial: string;
    readings: { time: string; event: string; register: string; registerWh: number | null; status: string }[];
  }[];
}

/**
 * Verifies a file of records, or of transparency XML.
 * @param publicKey Overrides any key in the file.
 */
export function checkFile(text: string, publicKey?: string): FileVerdict {
  const entries = readEntries(text.trim());
  if (entries.length === 0) throw new OcmfError("The file holds no OCMF record.");
  if (entries.length > MAX_FILE_RECORDS) throw new OcmfError(`The file holds more than ${MAX_FILE_RECORDS} records.`);

  const firstKey = publicKey ?? entries.find((entry) => entry.publicKey)?.publicKey;
  const checked = entries.map((entry) => {
    const keyText = publicKey ?? entry.publicKey ?? firstKey;
    const key = keyText === undefined ? undefined : readMeterKey(keyText);
    const record = readRecord(entry.record);
    return { record, key, valid: key ? isSignedInAnyLineEnds(record, key) : null };
  });
  const records = checked.map(({ record }) => record);
  const { energyMicroWh, isMixed, problems: ofReadings } = readTransaction(records);
  const broken = isMixed ? undefined : findBreak(records);
  const key = checked[0]?.key;
  const ofSignatures = signatureProblems(checked);
  const problems = [...ofSignatures, ...ofReadings, ...(broken ? [broken.problem] : [])];
  return {
    valid: key ? ofSignatures.length === 0 : null,
    energyWh: energyMicroWh === undefined ? null : fromMillionths(energyMicroWh),
    billable: problems.length === 0,
    problems,
    publicKey: key?.hex ?? null,
    curve: key?.curve.name ?? null,
    records: checked.map(({ record: { meterSerial, readings }, valid }) => ({
      valid,
      meterSerial,
      readings: readings.map(({ time, event, register, microWh, status }) => {
        return { time, event, register, registerWh: microWh === undefined ? null : fromMillionths(microWh), status };
      }),
    })),
  };
}

/** Each plain record begins a line, and may span several. An encoded record must be the only one in its file. */
function readEntries(text: string): Entry[] {
  if (text.startsWith("<")) return readTransparencyXml(text);
  return text === "" ? [] : text.split(/\n(?=[ \t]*OCMF\|)/).map((record) => ({ record }));
}

/** Editors and XML parsers change line ends, so a payload of several lines is tried with both kinds. */
function isSignedInAnyLineEnds(record: OcmfRecord, key: MeterKey): boolean {
  const payloads = new Set(["\n", "\r\n"].map((end) => record.payload.replace(/\r?\n/g, end)));
  return [...payloads].some((payload) => isSignedBy({ ...record, payload }, key));
}

function signatureProblems(checked: { record: OcmfRecord; key?: MeterKey; valid: boolean | null }[]): HoldReason[] {
  if (!checked[0]?.key) return [{ code: "missingKey", detail: "There is no key to check the signatures with." }];
  const bad = checked.flatMap(({ valid }, index) => (valid ? [] : index + 1));
  if (bad.length > 0) return [{ code: "badSignature", detail: `The key did not sign record ${bad.join(", ")}.` }];

  // A file may hold the charges of several meters, but no charge may begin under one key and end under another.
  const byKey = [...Map.groupBy(checked, ({ key }) => key?.hex).values()];
  const isSplit = byKey.some((group) => {
    const readings = group.flatMap(({ record }) => record.readings);
    return byKey.length > 1 && !(readings.some(isBegin) && readings.some(isEnd));
  });
  return isSplit ? [{ code: "badSignature", detail: "The records of a charge are signed by different keys." }] : [];
}
