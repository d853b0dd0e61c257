import { readMillionths } from "../metering/decimal.ts";
import { decodeBytes, decodeWrappedText } from "./encoding.ts";
import { OcmfError } from "./error.ts";

const MAX_RECORD_LENGTH = 32_768;
/** No signature on any of OCMF's curves is as long. */
const RSA_SIGNATURE_BYTES = [128, 256, 384, 512];
const HEADER = "OCMF|";
/** With these values of `IT`, any `ID` is a placeholder. */
const TYPES_WITHOUT_CARD = ["NONE", "DENIED"];
const POWERS_OF_TEN = new Map(Object.entries({ wh: 0, kwh: 3 }));

export interface SignedReading {
  /** `TM`, as the meter wrote it. */
  time: string;
  /** `TX`: B for the begin, E, L, R, A or P for an end, X for an exception. Empty outside a transaction. */
  event: string;
  /** `RI`, an OBIS code. */
  register: string;
  /** Undefined for a reading that is not of energy. */
  microWh: bigint | undefined;
  /** `ST`: G is good. */
  status: string;
  /** `EF`: the quantities that can no longer be billed. */
  errorFlags: string;
}

export interface OcmfRecord {
  /** From `OCMF|` to the end of the signature section. */
  text: string;
  /** The text that was signed. Parsing and writing it again may change it. */
  payload: string;
  signature: Uint8Array;
  /** `PG`: the meter's count of its records, which rises by one. */
  page: number;
  /** Records outside any transaction have a count of their own. */
  isFiscal: boolean;
  /** `ID`, in upper case. Empty if the record names nobody, as before a card has been shown. */
  cardId: string;
  meterSerial: string;
  readings: SignedReading[];
}

type Fields = Record<string, unknown>;

/** Reads a record that is plain text, hex or base64. It verifies nothing. */
export function readRecord(given: string): OcmfRecord {
  const text = unwrap(given);
  const lastBar = text.lastIndexOf("|");
  if (lastBar < HEADER.length) throw new OcmfError("The record has no signature section.");
  const payload = text.slice(HEADER.length, lastBar);
  const { PG, MS, IT, ID, RD } = readSection(payload, "payload");
  const signature = decodeBytes(textOf(readSection(text.slice(lastBar + 1), "signature section").SD));
  if (!signature?.length) throw new OcmfError("The record has no signature (SD) in hex or base64.");
  // The record's own word for its algorithm (`SA`) is not signed, and may be missing.
  if (RSA_SIGNATURE_BYTES.includes(signature.length))
    throw new OcmfError("The record is signed with RSA. Only ECDSA, which OCMF prescribes, can be verified.");
  if (!Array.isArray(RD) || !RD.every(isFields)) throw new OcmfError("The record has no list of readings (RD).");

  const [, context, page = 0] = /^([TF])(\d{1,15})$/.exec(textOf(PG)) ?? [];
  return {
    text,
    payload,
    signature,
    page: Number(page),
    isFiscal: context === "F",
    cardId: TYPES_WITHOUT_CARD.includes(textOf(IT)) ? "" : textOf(ID).toUpperCase(),
    meterSerial: textOf(MS),
    readings: readReadings(RD),
  };
}

function unwrap(given: string): string {
  const tooLong = `The record is longer than ${MAX_RECORD_LENGTH} characters.`;
  if (given.length > 3 * MAX_RECORD_LENGTH) throw new OcmfError(tooLong);
  const text = (given.includes("|") ? given : (decodeWrappedText(given) ?? "")).trim();
  if (text.length > MAX_RECORD_LENGTH) throw new OcmfError(tooLong);
  if (!text.startsWith(HEADER)) throw new OcmfError(`The record does not begin with ${HEADER}, plain or encoded.`);
  if (!text.isWellFormed()) throw new OcmfError("The record is not valid Unicode.");
  return text;
}

function readSection(json: string, name: string): Fields {
  try {
    const section: unknown = JSON.parse(json);
    if (isFields(section)) return section;
  } catch {
    // The parser's message would quote the record.
  }
  throw new OcmfError(`The record's ${name} is not a JSON object.`);
}

/** A reading leaves out what is the same as in the one before. */
function readReadings(list: Fields[]): SignedReading[] {
  let previous: Fields = {};
  return list.map((reading) => {
    const field = (name: string): unknown => reading[name] ?? previous[name];
    previous = Object.fromEntries(["TM", "TX", "RI", "RU", "RV", "ST", "EF"].map((name) => [name, field(name)]));
    const { TM, TX, RI, RU, RV, ST, EF } = previous;
    const powerOfTen = POWERS_OF_TEN.get(textOf(RU).toLowerCase());
    return {
      time: textOf(TM),
      event: textOf(TX),
      register: textOf(RI),
      microWh: powerOfTen === undefined ? undefined : readMillionths(textOf(RV), powerOfTen),
      status: textOf(ST),
      errorFlags: textOf(EF),
    };
  });
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function textOf(value: unknown): string {
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}
