import type { CertificateType } from "../../../backend/domain/stations/certificate-types.ts";

/** `since` is the first OCPP version in which one can be installed. */
export const TYPES: Record<CertificateType, { label: string; hint: string; since?: string }> = {
  centralSystem: {
    label: "Server root",
    hint: "The charger checks this server's TLS certificate by it.",
    since: "1.6",
  },
  manufacturer: { label: "Manufacturer root", hint: "The charger checks signed firmware by it.", since: "1.6" },
  v2g: { label: "V2G root", hint: "The root of ISO 15118, which cars and chargers share.", since: "2.0.1" },
  mobilityOperator: {
    label: "Contract root",
    hint: "The charger checks Plug & Charge contracts by it.",
    since: "2.0.1",
  },
  oem: { label: "Carmaker root", hint: "The charger checks vehicles' own certificates by it.", since: "2.1" },
  v2gChain: { label: "The charger's own", hint: "The charger shows it to cars, for Plug & Charge." },
};
