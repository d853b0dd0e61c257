/** What a certificate on a charger is for, in the same words for every OCPP version. */
export const CERTIFICATE_TYPES = [
  "centralSystem",
  "manufacturer",
  "v2g",
  "mobilityOperator",
  "oem",
  "v2gChain",
] as const;
export type CertificateType = (typeof CERTIFICATE_TYPES)[number];
