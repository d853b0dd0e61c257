import type { CertificateType } from "../../../backend/domain/stations/certificate-types.ts";

export const TYPES: Record<CertificateType, { label: string; hint: string }> = {
  centralSystem: { label: "Server root", hint: "The charger checks this server's TLS certificate by it." },
  manufacturer: { label: "Manufacturer root", hint: "The charger checks signed firmware by it." },
  v2g: { label: "V2G root", hint: "The root of ISO 15118, which cars and chargers share." },
  mobilityOperator: { label: "Contract root", hint: "The charger checks Plug & Charge contracts by it." },
  oem: { label: "Carmaker root", hint: "The charger checks vehicles' own certificates by it." },
  v2gChain: { label: "The charger's own", hint: "The charger shows it to cars, for Plug & Charge." },
};
