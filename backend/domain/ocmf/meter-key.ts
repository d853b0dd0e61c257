import { bytesToHex } from "@noble/hashes/utils";
import { CURVES, type Curve } from "./curves.ts";
import { decodeBytes, decodeWrappedText, readDerPair } from "./encoding.ts";
import { OcmfError } from "./error.ts";

const MAX_KEY_LENGTH = 1024;
const EC_PUBLIC_KEY_OID = "06072a8648ce3d0201";

export interface MeterKey {
  curve: Curve;
  point: Uint8Array;
  /** The canonical form: SubjectPublicKeyInfo in lower-case hex. */
  hex: string;
}

/** Reads a public key as meters show it: SubjectPublicKeyInfo or the bare point, in hex, base64 or PEM. */
export function readMeterKey(text: string): MeterKey {
  if (isRsa(text)) throw new OcmfError("The key is an RSA key. Only ECDSA, which OCMF prescribes, can be verified.");
  if (text.length > MAX_KEY_LENGTH) throw new OcmfError(`The key is longer than ${MAX_KEY_LENGTH} characters.`);
  // OCPP 2.x wraps the key in base64, also when it is text already.
  const key = fromText(text) ?? fromText(decodeWrappedText(text) ?? "");
  if (key) return key;
  const curves = CURVES.map(({ name }) => name).join(", ");
  throw new OcmfError(`The key is not a public key in hex, base64 or PEM on one of ${curves}.`);
}

/** By its first bytes: RSA's object identifier, or in PKCS #1 a long number. */
function isRsa(text: string): boolean {
  const start = text
    .slice(0, 200)
    .replace(/-----BEGIN [A-Z ]+-----|[\s:]/g, "")
    .slice(0, 48);
  return /^30(81..|82....)(300d06092a864886f70d010101|028[12])/.test(
    bytesToHex(decodeBytes(start) ?? new Uint8Array()),
  );
}

function fromText(text: string): MeterKey | undefined {
  const bytes = decodeBytes(withoutLabels(text));
  if (!bytes) return undefined;
  const [algorithm, bits] = readDerPair(bytes, [0x30, 0x03]) ?? [];
  const point = bits?.subarray(1) ?? (bytes.length % 2 === 0 ? Uint8Array.of(4, ...bytes) : bytes);
  // A bare point names no curve, but lies on only one.
  const isNamed = ({ oid }: Curve): boolean => !algorithm || bytesToHex(algorithm) === EC_PUBLIC_KEY_OID + oid;
  const curve = CURVES.find((candidate) => isNamed(candidate) && isOnCurve(candidate, point));
  if (!curve) return undefined;
  const hex = der("30", der("30", EC_PUBLIC_KEY_OID + curve.oid) + der("03", `00${bytesToHex(point)}`));
  return { curve, point, hex };
}

/** Removes the labels of PEM or of the Open Charge Alliance. After the latter, anything may separate hex digits. */
function withoutLabels(text: string): string {
  const [, encoding, printed = ""] = /^\s*oca:(base16|base64):asn1:(.*)/s.exec(text) ?? [];
  if (encoding) return encoding === "base16" ? printed.replace(/^\s*0x|[^\da-f]/gi, "") : printed;
  return text.replace(/-----(BEGIN|END) PUBLIC KEY-----/g, "");
}

function isOnCurve({ ecdsa }: Curve, point: Uint8Array): boolean {
  try {
    ecdsa.Point.fromHex(point).assertValidity();
    return point[0] === 4;
  } catch {
    return false;
  }
}

function der(tag: string, contents: string): string {
  return tag + (contents.length / 2).toString(16).padStart(2, "0") + contents;
}
