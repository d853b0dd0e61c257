import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { bytesToHex } from "viem";
import type { Usage } from "../../domain/pricing/tariff.ts";
import { canonicalEvidence, type Evidence, hashEvidence } from "../../domain/sessions/evidence.ts";
import { type Decision, type Session, sessionKeyOf } from "../../domain/sessions/session.ts";
import type { Observation } from "../lifecycle/observe.ts";
import type { Oracle } from "../oracle.ts";

interface Report {
  usage: Usage;
  /** The usage before it was trimmed to the session's budget. */
  owed: Usage;
  decision?: Decision;
}

/** All that a receipt says beyond what the chain does, for the usage that is being reported, as canonical text. */
export function gatherEvidence(
  { deployment }: Oracle,
  session: Session,
  { metered, signed, proposal, context }: Observation,
  { usage, owed, decision }: Report,
): { evidence: string; signedRecords: string | null } {
  const iso = (ms: number): string => new Date(ms).toISOString();
  const records = [...(signed?.records.values() ?? [])].map(({ text }) => text);
  const signedRecords = canonicalEvidence({ salt: bytesToHex(randomBytes(32)), records });
  const endMs = metered.lastEvidenceAtMs;
  const pauses = (context.pauses ?? [])
    .filter(({ fromMs }) => fromMs < endMs)
    .map(({ fromMs, toMs }) => ({ from: iso(fromMs), to: iso(Math.min(toMs, endMs)) }));
  const isTrimmed = !isDeepStrictEqual(usage, owed);
  const evidence: Evidence = {
    format: isTrimmed ? 2 : 1,
    salt: bytesToHex(randomBytes(32)),
    chainId: deployment.chainId,
    contract: deployment.contract,
    sessionId: session.id,
    sessionKey: sessionKeyOf(session),
    stationId: session.stationId ?? "",
    connectorId: session.connectorId,
    tariffId: session.tariffId,
    startedAt: iso(metered.startedAtMs),
    endedAt: iso(metered.lastEvidenceAtMs),
    metered: metered.usage,
    usage,
    limit: isTrimmed ? { amount: String(session.budget), owed } : undefined,
    openingRegisterWh: metered.openingRegisterWh,
    closingRegisterWh: metered.latestRegisterWh,
    readings: metered.readings.map(({ atMs, energyWh, powerW }) => ({ at: iso(atMs), energyWh, powerW })),
    pauses: pauses.length > 0 ? pauses : undefined,
    meter: signed && {
      publicKey: signed.publicKey,
      energyWh: signed.energyWh,
      recordsHash: hashEvidence(signedRecords),
    },
    review: decision && {
      reasons: session.holdReasons,
      proposal,
      action: decision.action,
      by: decision.by,
      note: decision.note?.toWellFormed(),
      at: iso(decision.atMs),
    },
  };
  return { evidence: canonicalEvidence(evidence), signedRecords: signed ? signedRecords : null };
}
