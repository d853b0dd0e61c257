import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { planCutOff } from "../../domain/metering/cut-off.ts";
import { planCutOffUnderLimits } from "../../domain/metering/cut-off-under-limits.ts";
import { meter } from "../../domain/metering/meter.ts";
import type { MeteringContext } from "../../domain/metering/types.ts";
import { authenticate, judgeRecords, type Signed } from "../../domain/ocmf/judge.ts";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";
import { meterKeyFor } from "../../domain/ocmf/registered-keys.ts";
import type { Usage } from "../../domain/pricing/tariff.ts";
import { limitEnergy } from "../../domain/sessions/evidence.ts";
import { nextStep, type Observed } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";
import { findMessages } from "../../store/sessions/messages.ts";
import { findReused } from "../../store/sessions/meter-records.ts";
import { findPowerLimits, type PowerLimits } from "../chargers/power-limits.ts";

export interface Observation extends Observed {
  context: MeteringContext;
  /** Present once the charge is over, if its meter has a registered key. */
  signed?: Signed & { publicKey: string };
  /** What to bill unless an operator says otherwise: the metered usage, within what signatures prove. */
  proposal: Usage;
}

/** A charger that was offline may report an unfunded session this long after it began. */
const UNFUNDED_BACKLOG_MS = 7 * 24 * 3600_000;

/** Judges a session's stored messages. Undefined if there are none. */
export async function observe(db: Db, session: Session, nowMs: number): Promise<Observation | undefined> {
  const messages = await findMessages(db, session.id);
  const last = messages.at(-1);
  if (!last) return undefined;

  const { budget } = session;
  const context = await meteringContext(db, session);
  const { tariff, ratedPowerW } = context;
  const metered = meter(messages, context);
  // A tally knows nothing of pauses.
  if (context.pauses.some(({ toMs }) => toMs >= metered.lastReadAtMs)) metered.tally = undefined;
  // A charger that has charged on through one pause is not trusted to keep the rest.
  const { activity, lastReadAtMs } = metered;
  const ignoresPauses =
    activity === "charging" && context.pauses.some(({ fromMs, toMs }) => fromMs < lastReadAtMs && lastReadAtMs < toMs);
  const cutOffInput = {
    metered: { ...metered, pauses: ignoresPauses ? [] : context.pauses },
    tariff,
    ratedPowerW,
    budget,
    nowMs,
  };
  const isWatched = !metered.ended && session.funding !== "none";
  // Chargers go on sampling an idle connector. Only a message that names the transaction shows that it lives.
  const latest = messages.findLast(({ kind, transactionId }) => kind !== "update" || transactionId !== undefined);
  const plain = {
    context,
    metered,
    proposal: metered.usage,
    doubts: metered.doubts,
    lastReceivedAtMs: (latest ?? last).receivedAtMs,
    hasGaps: hasGaps(messages),
    cutOffAtMs: isWatched
      ? Math.min(
          planCutOff(cutOffInput).stopAtMs ?? Infinity,
          planCutOffUnderLimits(cutOffInput, context.lifts, context.shared),
        )
      : undefined,
  };

  const publicKey = meterKeyFor(JSON.parse(session.meterKeys), session.connectorId);
  if (!publicKey) return plain;
  const isGivenUp = ["hold", "settleAtProposal"].includes(nextStep(session, plain, nowMs).action);
  if (!metered.ended && !isGivenUp) return plain;

  const authenticated = authenticate(messages, readMeterKey(publicKey));
  const reused = await findReused(db, session.id, [...authenticated.records.keys()]);
  const signed = { ...judgeRecords(authenticated, reused, metered.usage.energyWh), publicKey };
  if (session.funding === "none") return { ...plain, signed };
  const proposal = limitEnergy(metered.usage, signed.energyWh);
  return { ...plain, signed, proposal, doubts: [...metered.doubts, ...signed.doubts] };
}

export async function meteringContext(db: Db, session: Session): Promise<MeteringContext & PowerLimits> {
  const { ratedPowerW, timeZone } = session;
  const authorizedAtMs = session.authorizedAtMs ?? session.createdAtMs - UNFUNDED_BACKLOG_MS;
  const tariff = await getTariff(db, session.tariffId);
  return { authorizedAtMs, ratedPowerW, timeZone, tariff, ...(await findPowerLimits(db, session)) };
}

function hasGaps(messages: ReceivedMessage[]): boolean {
  const numbers = [...new Set(messages.flatMap(({ sequenceNumber }) => sequenceNumber ?? []))].sort((a, b) => a - b);
  if (numbers.length === 0) return false;
  const span = (numbers.at(-1) ?? 0) - (numbers[0] ?? 0) + 1;
  return span > numbers.length || !messages.some(({ kind }) => kind === "start");
}
