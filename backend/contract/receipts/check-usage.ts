import { offPeakEnergyWh } from "../../domain/metering/off-peak.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { NO_USAGE, type Tariff, type Usage } from "../../domain/pricing/tariff.ts";
import { trimUsage } from "../../domain/pricing/trim.ts";
import { type Evidence, limitEnergy } from "../../domain/sessions/evidence.ts";
import { differences, type Findings, failure } from "./findings.ts";
import type { Settlement } from "./receipt.ts";

/** Longer than any session. It bounds the work of adding up the off-peak windows. */
const MAX_SPAN_MS = 31 * 86_400_000;

/** Follows the usage from the readings, through the signatures and any review, to what the contract priced. */
export function checkUsage(evidence: Evidence, { tariff, usage }: Settlement): Partial<Findings> {
  const { metered, meter, review, limit } = evidence;
  const owed = limit?.owed ?? usage;
  const proposal = limitEnergy(metered, meter?.energyWh);
  const isChanged = review?.action === "change" && review.by === "operator";
  const allowed = isChanged ? owed : review?.action === "waive" ? NO_USAGE : atMost(proposal, owed);
  const [fault] = [
    ...faultsOfReadings(evidence, tariff),
    ...differences(evidence.usage, usage, "evidence.usage"),
    ...(review ? differences(review.proposal, proposal, "evidence.review.proposal") : []),
    ...differences(owed, allowed, limit ? "evidence.limit.owed" : "usage"),
    ...(limit ? differences(usage, trimUsage(tariff, owed, BigInt(limit.amount)), "usage") : []),
  ];
  if (fault) return failure("usage", `The usage does not follow from the evidence: ${fault}`);

  const trusted = [
    {
      code: "time",
      detail: "The times, and so the charging time, idle time and off-peak share, are the oracle's word.",
    },
  ];
  if (limit) {
    const amount = formatAmount(BigInt(limit.amount));
    trusted.push({
      code: "limit",
      detail: `The usage was trimmed to a limit of ${amount} CHG, which is the oracle's word.`,
    });
  }
  if (isChanged) {
    const detail = `The operator set the usage: ${usage.energyWh} Wh, where the readings prove ${proposal.energyWh} Wh.`;
    return { trusted: [...trusted, { code: "decision", detail }] };
  }
  const detail =
    review?.action === "waive"
      ? "The session was waived, and nothing was billed."
      : `The ${usage.energyWh} Wh billed, and their off-peak share, follow from the readings. ` +
        "The time billed lies within the session.";
  return { proven: [{ code: "usage", detail }], trusted };
}

/** The oracle reports less than the proposal where the contract would refuse more. */
function atMost(proposal: Usage, reported: Usage): Usage {
  const energyWh = Math.min(proposal.energyWh, reported.energyWh);
  return {
    energyWh,
    offPeakWh: Math.min(proposal.offPeakWh, energyWh),
    chargingSeconds: Math.min(proposal.chargingSeconds, reported.chargingSeconds),
    idleSeconds: Math.min(proposal.idleSeconds, reported.idleSeconds),
  };
}

function faultsOfReadings({ metered, startedAt, endedAt, ...evidence }: Evidence, tariff: Tariff): string[] {
  const [fromMs, toMs] = [Date.parse(startedAt), Date.parse(endedAt)];
  const readings = evidence.readings.map(({ at, energyWh }) => ({ atMs: Date.parse(at), energyWh }));
  const isInOrder = readings.every(({ atMs, energyWh }, index) => {
    const previous = readings[index - 1] ?? { atMs: fromMs, energyWh: 0 };
    return atMs >= previous.atMs && atMs <= toMs && energyWh >= previous.energyWh;
  });
  if (!isInOrder || toMs - fromMs > MAX_SPAN_MS) return ["the readings do not rise in order within one session."];
  if (metered.chargingSeconds + metered.idleSeconds > Math.ceil((toMs - fromMs) / 1000)) {
    return ["it holds more time than the session lasted."];
  }
  const energyWh = readings.at(-1)?.energyWh ?? 0;
  const pauses = evidence.pauses?.map(({ from, to }) => ({ fromMs: Date.parse(from), toMs: Date.parse(to) }));
  // The times were cut to whole milliseconds, which can change the rounding.
  const offPeakWh = offPeakEnergyWh(readings, tariff, pauses);
  const isNear = Math.abs(offPeakWh - metered.offPeakWh) <= 1;
  return differences(metered, { ...metered, energyWh, ...(!isNear && { offPeakWh }) }, "evidence.metered");
}
