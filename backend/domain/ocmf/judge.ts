import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils";
import type { ChargerMessage } from "../metering/charger-message.ts";
import { belongsToTransaction } from "../metering/timeline.ts";
import { REGISTER_ROUNDING_WH } from "../metering/tolerances.ts";
import type { HoldReason } from "../sessions/session.ts";
import { findBreak } from "./continuity.ts";
import { OcmfError } from "./error.ts";
import type { MeterKey } from "./meter-key.ts";
import { type OcmfRecord, readRecord } from "./record.ts";
import { isSignedBy } from "./signature.ts";
import { isBegin, isEnd, isFaulty, readTransaction } from "./transaction.ts";

/** Bounds the size of a receipt. */
export const MAX_SESSION_RECORDS = 16;
/** Bounds the work for one session. */
const MAX_VERIFIED_RECORDS = 100;

const MAX_CACHED_SIGNATURES = 4096;
const signatureCache = new Map<string, boolean>();

/** By a fingerprint that does not depend on how the signature is encoded. */
type RecordsByFingerprint = Map<string, OcmfRecord>;

export interface VerifiedRecords {
  /** Those that the key signed. */
  records: RecordsByFingerprint;
  /** Those beyond the most that are verified. They prove no energy, but their pages and cards count. */
  unverified: OcmfRecord[];
  doubts: HoldReason[];
}

/** What the meter's signatures prove of a session. */
export interface Signed {
  /** Those for the receipt. */
  records: RecordsByFingerprint;
  energyWh: number;
  doubts: HoldReason[];
}

/** Checks the signatures of a session's records. */
export function authenticate(messages: readonly ChargerMessage[], key: MeterKey): VerifiedRecords {
  const { records, unreadable } = sessionRecords(messages);
  const ranked = records.toSorted(byImportance);
  const chosen = ranked.slice(0, MAX_VERIFIED_RECORDS);
  const genuine = chosen.filter((record) => isGenuine(record, key));
  const forged = genuine.length < chosen.length ? "A record is not signed by the meter's registered key." : undefined;
  const detail = forged ?? unreadable;
  return {
    records: new Map(genuine.map((record) => [digest(key.hex + record.payload), record])),
    unverified: ranked.slice(MAX_VERIFIED_RECORDS),
    doubts: detail ? [{ code: "badSignature", detail }] : [],
  };
}

/**
 * Compares the records with the charger's plain figure. Those after a break prove nothing, and are not kept.
 * @param reused The fingerprints of records that came in another session first.
 */
export function judgeRecords(authenticated: VerifiedRecords, reused: readonly string[], plainWh: number): Signed {
  const fresh = [...authenticated.records].filter(([fingerprint]) => !reused.includes(fingerprint));
  const all = fresh.map(([, record]) => record);
  const broken = readTransaction(all).isMixed ? undefined : findBreak([...all, ...authenticated.unverified]);
  const records = new Map(
    fresh
      .filter(([, { page }]) => !broken || page < broken.page)
      .sort(([, a], [, b]) => byImportance(a, b))
      .slice(0, MAX_SESSION_RECORDS)
      .sort(([, a], [, b]) => a.page - b.page),
  );
  const { provenWh, problems: ofReadings } = readTransaction([...records.values()]);
  const problems = broken
    ? [...ofReadings.filter(({ code }) => code !== "missingSignature"), broken.problem]
    : ofReadings;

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

/** The begin, the end and any error first, and then the latest of the rest. */
function byImportance(a: OcmfRecord, b: OcmfRecord): number {
  const rank = ({ readings }: OcmfRecord): number =>
    readings.some((reading) => isBegin(reading) || isEnd(reading)) ? 2 : Number(readings.some(isFaulty));
  return rank(b) - rank(a) || (rank(a) === 0 ? b.page - a.page : a.page - b.page);
}

/**
 * A record that comes with no transaction id may be another charge's. It counts only as the begin, which may be sent
 * before the transaction has its id, or as a page that is missing among the others.
 */
function sessionRecords(messages: readonly ChargerMessage[]): { records: OcmfRecord[]; unreadable?: string } {
  const { records: named, unreadable } = readAll(messages.filter(belongsToTransaction));
  const loose = readAll(messages.filter((message) => !belongsToTransaction(message))).records;
  const own = named.some(hasBegin) ? named : [...loose.filter(hasBegin).slice(-1), ...named];
  const pages = new Set(own.map(({ page }) => page));
  const inOrder = [...pages].sort((a, b) => a - b);
  const [first = 0, last = 0] = [inOrder[0], inOrder.at(-1)];
  const between = loose.filter(({ page, isFiscal }) => !isFiscal && page > first && page < last && !pages.has(page));
  return { records: [...own, ...between], unreadable };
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
