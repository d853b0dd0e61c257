import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils";
import type { ChargerMessage } from "../metering/charger-message.ts";
import { belongsToTransaction } from "../metering/timeline.ts";
import { REGISTER_ROUNDING_WH } from "../metering/tolerances.ts";
import type { HoldReason } from "../sessions/session.ts";
import { OcmfError } from "./error.ts";
import type { MeterKey } from "./meter-key.ts";
import { type OcmfRecord, readRecord } from "./record.ts";
import { isSignedBy } from "./signature.ts";
import { isBegin, isEnd, isFaulty, readTransaction } from "./transaction.ts";

/** Bounds the work for one session, and the size of its receipt. */
export const MAX_SESSION_RECORDS = 16;

const MAX_CACHED_SIGNATURES = 4096;
const signatureCache = new Map<string, boolean>();

export interface VerifiedRecords {
  /** The records that the key signed, by a fingerprint that does not depend on how the signature is encoded. */
  records: Map<string, OcmfRecord>;
  doubts: HoldReason[];
}

/** What the meter's signatures prove of a session. */
export interface Signed extends VerifiedRecords {
  energyWh: number;
}

/** Checks a session's records: the begin, the end and any error first, and then the latest of the rest. */
export function authenticate(messages: readonly ChargerMessage[], key: MeterKey): VerifiedRecords {
  const ofTransaction = readAll(messages.filter(belongsToTransaction));
  // The begin may be sent before the transaction has its id. Other records with no id may be another charge's.
  const early = ofTransaction.records.some(hasBegin) ? [] : readAll(messages).records.filter(hasBegin).slice(-1);
  const priority = ({ readings }: OcmfRecord): number =>
    readings.some((reading) => isBegin(reading) || isEnd(reading)) ? 2 : Number(readings.some(isFaulty));
  const chosen = [...early, ...ofTransaction.records]
    .sort((a, b) => priority(b) - priority(a) || (priority(a) === 0 ? b.page - a.page : a.page - b.page))
    .slice(0, MAX_SESSION_RECORDS)
    .sort((a, b) => a.page - b.page);

  const genuine = chosen.filter((record) => isGenuine(record, key));
  const forged = genuine.length < chosen.length ? "A record is not signed by the meter's registered key." : undefined;
  const detail = forged ?? ofTransaction.unreadable;
  return {
    records: new Map(genuine.map((record) => [digest(key.hex + record.payload), record])),
    doubts: detail ? [{ code: "badSignature", detail }] : [],
  };
}

/**
 * Compares the records with the charger's plain figure.
 * @param reused The fingerprints of records that came in another session first.
 */
export function judgeRecords(authenticated: VerifiedRecords, reused: readonly string[], plainWh: number): Signed {
  const records = new Map([...authenticated.records].filter(([fingerprint]) => !reused.includes(fingerprint)));
  const { provenWh, problems } = readTransaction([...records.values()]);
  const doubts = [...authenticated.doubts];
  if (reused.length > 0) doubts.push({ code: "reusedRecord", detail: "A signed record belongs to another session." });
  // A rejected record leaves a gap, which needs no second reason.
  doubts.push(...problems.filter(({ code }) => code !== "missingSignature" || doubts.length === 0));
  if (doubts.length === 0 && Math.abs(provenWh - plainWh) > REGISTER_ROUNDING_WH) {
    doubts.push({ code: "signedMismatch", detail: "The signed readings and the plain ones differ." });
  }
  const figures = `The charger reports ${plainWh} Wh, and signatures prove ${provenWh} Wh.`;
  const explained = doubts.map(({ code, detail }) => ({ code, detail: `${detail} ${figures}` }));
  return { records, energyWh: provenWh, doubts: explained };
}

/** A held session is judged again at each message, and a signature takes milliseconds to check. */
function isGenuine(record: OcmfRecord, key: MeterKey): boolean {
  const id = digest(key.hex + record.text);
  const isValid = signatureCache.get(id) ?? isSignedBy(record, key);
  if (signatureCache.size >= MAX_CACHED_SIGNATURES) signatureCache.clear();
  signatureCache.set(id, isValid);
  return isValid;
}

function digest(text: string): string {
  return bytesToHex(sha256(utf8ToBytes(text)));
}

function hasBegin({ readings }: OcmfRecord): boolean {
  return readings.some(isBegin);
}

/** Each record once, except those that the meter makes outside any transaction. */
function readAll(messages: readonly ChargerMessage[]): { records: OcmfRecord[]; unreadable?: string } {
  const records: OcmfRecord[] = [];
  let unreadable: string | undefined;
  for (const data of new Set(messages.flatMap(({ samples }) => samples.flatMap(({ signed }) => signed?.data ?? [])))) {
    try {
      records.push(readRecord(data));
    } catch (error) {
      if (!(error instanceof OcmfError)) throw error;
      unreadable ??= error.message;
    }
  }
  return { records: records.filter(({ readings }) => readings.some(({ event }) => event !== "")), unreadable };
}
