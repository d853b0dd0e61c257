import { findBreak } from "../../domain/ocmf/continuity.ts";
import { OcmfError } from "../../domain/ocmf/error.ts";
import { MAX_SESSION_RECORDS } from "../../domain/ocmf/judge.ts";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";
import { readRecord } from "../../domain/ocmf/record.ts";
import { isSignedBy } from "../../domain/ocmf/signature.ts";
import { readTransaction } from "../../domain/ocmf/transaction.ts";
import { canonicalEvidence, hashEvidence } from "../../domain/sessions/evidence.ts";
import { type Findings, failure } from "./findings.ts";
import type { Receipt } from "./receipt.ts";

/** Checks that the meter signed the energy that the evidence says it did. */
export function checkSignatures({ evidence: { meter, review }, signedRecords }: Receipt): Partial<Findings> {
  if (!signedRecords) {
    const why = meter
      ? "This copy leaves out the meter's records, which may name a card"
      : "No meter key was registered";
    return unsignedFinding(why);
  }
  if (!meter || hashEvidence(canonicalEvidence(signedRecords)) !== meter.recordsHash) {
    return failure("signatures", "The signed records are not those whose hash the evidence holds.");
  }
  if (signedRecords.records.length > MAX_SESSION_RECORDS) return failure("signatures", "There are too many records.");

  try {
    const key = readMeterKey(meter.publicKey);
    const records = signedRecords.records.map(readRecord);
    if (!records.every((record) => isSignedBy(record, key))) {
      return failure("signatures", "A record is not signed by the meter's key.");
    }
    const { provenWh, problems } = readTransaction(records);
    if (provenWh !== meter.energyWh) {
      return failure("signatures", `The records prove ${provenWh} Wh, not ${meter.energyWh} Wh.`);
    }
    if (problems[0] && !review) return failure("signatures", `${problems[0].detail} Yet the session was not held.`);
    if (problems[0] && provenWh === 0) return unsignedFinding("The meter's signatures prove no energy");
    const ownership = `That the key ${key.hex} is this connector's, and its records this session's, is the oracle's word. Compare it with the key on the meter.`;
    // A receipt holds only some of a long charge's records, and the first release did not look for breaks.
    const broken = findBreak(records)?.problem.detail;
    const unity = broken ? ` ${broken} That they are of one charge, with no error between them, is its word too.` : "";
    return {
      proven: [{ code: "signatures", detail: `The meter's key signed readings that show ${provenWh} Wh.` }],
      trusted: [{ code: "meterKey", detail: ownership + unity }],
    };
  } catch (error) {
    if (error instanceof OcmfError) return failure("signatures", error.message);
    throw error;
  }
}

function unsignedFinding(why: string): Partial<Findings> {
  return { trusted: [{ code: "readings", detail: `${why}, so the readings are the oracle's word.` }] };
}
