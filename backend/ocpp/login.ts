import type { IncomingMessage } from "node:http";
import { TLSSocket } from "node:tls";
import { verifyPassword } from "./password.ts";

export interface StationLogin {
  /** The user name of basic authentication, when it is not the station's id. */
  loginName?: string;
  passwordHash?: string;
  /** Of passwords that the charger may have changed to. */
  pendingPasswordHashes?: string[];
  /** 1: a password. 2: a password over TLS. 3: a TLS client certificate. */
  securityProfile: 1 | 2 | 3;
  /** SHA-256 in hex, with or without colons. Without it, profile 3 needs a certificate for the station's id from a trusted CA. */
  certificateFingerprint?: string;
  /** Of certificates that we have issued, which the charger may have changed to. */
  pendingFingerprints?: string[];
  /** Admits a charger that names no subprotocol. */
  assumeOcpp16: boolean;
  /** It has been in service here, so it need not boot before it takes commands. */
  isKnown?: boolean;
  /** It has no session, so its login may wait for those of chargers that have. */
  isIdle?: boolean;
}

/** What our own proxy put in a forwarding header: earlier entries come from the client. */
export function forwardedHeader(request: IncomingMessage, header: string): string | undefined {
  return request.headers[header]?.toString().split(",").at(-1)?.trim().toLowerCase();
}

/** Says why the request does not prove that it comes from the station, or nothing when it does. */
export async function findLoginFault(
  request: IncomingMessage,
  stationId: string,
  login: StationLogin,
  trustProxyTls: boolean,
): Promise<string | undefined> {
  if (login.securityProfile === 3) return findCertificateFault(request, stationId, login);
  const proxiedTls = trustProxyTls && /^(https|wss)$/.test(forwardedHeader(request, "x-forwarded-proto") ?? "");
  const encrypted = request.socket instanceof TLSSocket || proxiedTls;
  if (login.securityProfile === 2 && !encrypted) return "security profile 2 needs TLS";
  const hashes = [login.passwordHash ?? [], login.pendingPasswordHashes ?? []].flat();
  return findPasswordFault(request, login.loginName ?? stationId, hashes);
}

function findCertificateFault({ socket }: IncomingMessage, stationId: string, login: StationLogin): string | undefined {
  if (!(socket instanceof TLSSocket)) return "security profile 3 needs TLS that ends at this server";
  const certificate = socket.getPeerCertificate();
  if (!certificate?.fingerprint256) return "no client certificate";
  if (login.pendingFingerprints?.includes(certificate.fingerprint256)) return undefined;
  if (login.certificateFingerprint) {
    const pinned = plainHex(certificate.fingerprint256) === plainHex(login.certificateFingerprint);
    return pinned ? undefined : "the client certificate is not the pinned one";
  }
  if (!socket.authorized) return `the client certificate is not trusted: ${socket.authorizationError}`;
  return certificate.subject?.CN === stationId ? undefined : "the client certificate names another station";
}

/** The fingerprint of the certificate with which a charger has logged in, if that was still pending. */
export function findRenewedCertificate({ socket }: IncomingMessage, login: StationLogin): string | undefined {
  if (login.securityProfile !== 3 || !(socket instanceof TLSSocket)) return undefined;
  return login.pendingFingerprints?.find((pending) => pending === socket.getPeerCertificate().fingerprint256);
}

function plainHex(fingerprint: string): string {
  return fingerprint.replace(/[:\s]/g, "").toLowerCase();
}

async function findPasswordFault(
  request: IncomingMessage,
  name: string,
  hashes: string[],
): Promise<string | undefined> {
  if (hashes.length === 0) return "the station has no password set";
  const encoded = /^basic +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (!encoded) return "no basic credentials";
  // Matching the known name, rather than splitting at a colon, lets both name and password hold colons.
  const credentials = Buffer.from(encoded, "base64");
  const prefix = Buffer.from(`${name}:`);
  if (!credentials.subarray(0, prefix.length).equals(prefix)) return "wrong login name";
  for (const spelling of spellings(credentials.subarray(prefix.length))) {
    for (const hash of hashes) if (await verifyPassword(spelling, hash)) return undefined;
  }
  return "wrong password";
}

/** Whether some login matches both this password and the one that was hashed. */
export async function isSamePassword(password: Uint8Array | string, hash: string): Promise<boolean> {
  const forms = spellings(Buffer.from(password)).flatMap((spelling) => spellings(Buffer.from(spelling)));
  return (await Promise.all(forms.map((form) => verifyPassword(form, hash)))).includes(true);
}

/** OCPP 1.6 sets a key of 16 to 20 bytes in hex. Some chargers then send the bytes, and others the hex. */
function spellings(password: Buffer): (Buffer | string)[] {
  const asText = password.toString("latin1");
  if (/^([\da-f]{2}){16,20}$/i.test(asText)) return [password, Buffer.from(asText, "hex")];
  if (password.length < 16 || password.length > 20) return [password];
  const hex = password.toString("hex");
  return [password, hex, hex.toUpperCase()];
}
