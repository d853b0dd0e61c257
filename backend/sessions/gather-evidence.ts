import { randomBytes } from "node:crypto";
import { bytesToHex } from "viem";
import { EVIDENCE_FORMAT, type Evidence } from "../billing/evidence.ts";
import { type Decision, keyOf, type Session } from "../billing/session.ts";
import type { Usage } from "../billing/tariff.ts";
import type { Observation } from "./observe.ts";
import type { Oracle } from "./oracle.ts";

/** All that a receipt says beyond what the chain does, for the usage that is being reported. */
export function gatherEvidence(
  { deployment }: Oracle,
  session: Session,
  { metered }: Observation,
  usage: Usage,
  decision: Decision | undefined,
): Evidence {
  const iso = (ms: number): string => new Date(ms).toISOString();
  return {
    format: EVIDENCE_FORMAT,
    salt: bytesToHex(randomBytes(32)),
    chainId: deployment.chainId,
    contract: deployment.contract,
    sessionKey: keyOf(session),
    stationId: session.stationId ?? "",
    connectorId: session.connectorId,
    tariffId: session.tariffId,
    startedAt: iso(metered.startedAtMs),
    endedAt: iso(metered.lastEvidenceAtMs),
    usage,
    openingRegisterWh: metered.openingRegisterWh,
    closingRegisterWh: metered.latestRegisterWh,
    readings: metered.readings.map(({ atMs, energyWh, powerW }) => ({ at: iso(atMs), energyWh, powerW })),
    review: decision && {
      reasons: session.holdReasons,
      proposal: metered.usage,
      action: decision.action,
      by: decision.by,
      note: decision.note,
      at: iso(decision.atMs),
    },
  };
}
