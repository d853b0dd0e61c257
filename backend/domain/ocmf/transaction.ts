import { MILLION } from "../metering/decimal.ts";
import type { HoldReason } from "../sessions/session.ts";
import type { OcmfRecord, SignedReading } from "./record.ts";

/** What the records show about one charge, assuming that their signatures are valid. */
export interface SignedTransaction {
  /** The end minus the begin. Undefined unless there is one of each. */
  energyMicroWh: bigint | undefined;
  /** Whether the readings are of several charges or meters. */
  isMixed: boolean;
  /** Whole Wh from the begin to the last reading before any error. */
  provenWh: number;
  /** Why the records cannot be billed. */
  problems: HoldReason[];
}

type EnergyReading = SignedReading & { microWh: bigint };

/** Group C of the OBIS codes for imported energy. Those that leave out the cable's loss come first. */
const IMPORT_GROUPS = ["b3", "b2", "98", "b1", "b0", "1"];
const OBIS_ENERGY = /^(?:\w{1,3}-\w{1,3}:)?0?(\w{1,2})\.0?8\./;

export function isBegin({ event }: SignedReading): boolean {
  return event === "B";
}

export function isEnd({ event }: SignedReading): boolean {
  return /^[ELRAP]$/.test(event);
}

export function isFaulty({ status, errorFlags, event }: SignedReading): boolean {
  return status !== "G" || errorFlags !== "" || event === "X";
}

/**
 * The records may be in any order, and may repeat a reading. Issued receipts are verified by this rule, so it must not
 * become stricter: `findBreak` has the checks that they cannot be held to.
 */
export function readTransaction(records: readonly OcmfRecord[]): SignedTransaction {
  const all = records.toSorted((a, b) => a.page - b.page).flatMap(({ readings }) => readings);
  const readings = billedRegister(all);
  const [begin, end] = [readings.find(isBegin), readings.findLast(isEnd)];
  const isMixed =
    readings.some((other) => isBegin(other) && (other.time !== begin?.time || other.microWh !== begin.microWh)) ||
    readings.some((other) => isEnd(other) && other.microWh !== end?.microWh) ||
    (begin !== undefined && end !== undefined && readings.indexOf(end) < readings.indexOf(begin)) ||
    new Set(records.map(({ meterSerial }) => meterSerial).filter(Boolean)).size > 1;
  const energyMicroWh = begin && end && !isMixed ? end.microWh - begin.microWh : undefined;

  const problems: HoldReason[] = [];
  const fault = all.find(isFaulty);
  if (fault) problems.push({ code: "meterError", detail: describeFault(fault) });
  else if ((energyMicroWh ?? 0n) < 0n) problems.push({ code: "meterError", detail: "The signed register fell." });
  if (isMixed) {
    problems.push({ code: "mixedRecords", detail: "The signed records are of more than one charge or meter." });
  } else if (energyMicroWh === undefined) {
    const missing = begin ? "end" : end ? "begin" : "begin and the end";
    problems.push({ code: "missingSignature", detail: `No signed reading of energy marks the ${missing}.` });
  }

  const beforeFault = new Set(fault ? all.slice(0, all.indexOf(fault)) : all);
  const usable = readings.filter((reading) => beforeFault.has(reading));
  const last = usable.findLast(isEnd) ?? usable.at(-1);
  const riseMicroWh = begin && last && !isMixed && beforeFault.has(begin) ? last.microWh - begin.microWh : 0n;
  return { energyMicroWh, isMixed, provenWh: Math.max(0, Number(riseMicroWh / MILLION)), problems };
}

/** The readings of the one register that counts what the vehicle took. */
function billedRegister(all: SignedReading[]): EnergyReading[] {
  const rank = ({ register }: SignedReading): number =>
    IMPORT_GROUPS.indexOf(register === "" ? "1" : (OBIS_ENERGY.exec(register.toLowerCase())?.[1] ?? ""));
  const imports = all.filter((one): one is EnergyReading => one.microWh !== undefined && rank(one) >= 0);
  const [best] = imports.toSorted((a, b) => Number(isBegin(b)) - Number(isBegin(a)) || rank(a) - rank(b));
  return imports.filter(({ register }) => register === best?.register);
}

function describeFault({ status, errorFlags }: SignedReading): string {
  if (status !== "G")
    return `The meter signed the status ${/^[A-Z]$/.test(status) ? status : "unknown"}, not G (good).`;
  if (errorFlags === "") return "The meter signed an exception during the charge.";
  return `The meter flagged its ${errorFlags === "t" ? "time" : "energy"} as unusable.`;
}
