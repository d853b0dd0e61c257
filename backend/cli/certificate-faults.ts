import { createPrivateKey, X509Certificate } from "node:crypto";
import type { Settings } from "./settings.ts";

const PAIRS = [
  ["TLS_CERT_FILE", "TLS_KEY_FILE"],
  ["TLS_SECOND_CERT_FILE", "TLS_SECOND_KEY_FILE"],
  ["CHARGER_CA_CERT_FILE", "CHARGER_CA_KEY_FILE"],
] as const;

/** Errors in how the certificates and their keys go together. */
export function* certificateFaults(
  settings: Partial<Settings>,
  isSet: (name: keyof Settings) => boolean,
): Generator<string> {
  const dependents = ["TLS_KEY_FILE", "TLS_SECOND_CERT_FILE", "TLS_CLIENT_CA_FILE"] as const;
  if (!isSet("TLS_CERT_FILE") && (dependents.some(isSet) || settings.TLS_CLIENT_CERTIFICATES))
    yield "TLS_CERT_FILE: is not set, and the other TLS settings need it";

  for (const [certificateName, keyName] of PAIRS) {
    if (isSet(certificateName) && !isSet(keyName)) yield `${keyName}: is not set, and ${certificateName} needs it`;
    if (isSet(keyName) && !isSet(certificateName) && keyName !== "TLS_KEY_FILE")
      yield `${certificateName}: is not set, and ${keyName} needs it`;
    const [given, key] = [settings[certificateName], settings[keyName]];
    const certificate = typeof given === "string" ? new X509Certificate(given) : given?.[0];
    if (certificate && key && !certificate.checkPrivateKey(createPrivateKey(key)))
      yield `${keyName}: is not the key of the certificate in ${certificateName}`;
  }

  const [first, second, authority] = PAIRS.map(([, name]) => {
    const key = settings[name];
    return key && createPrivateKey(key).asymmetricKeyType;
  });
  if (second && second === first)
    yield "TLS_SECOND_KEY_FILE: must be of another kind than TLS_KEY_FILE, so one RSA and one EC";
  if (authority && authority !== "rsa" && authority !== "ec") yield "CHARGER_CA_KEY_FILE: must be an RSA or an EC key";
}
