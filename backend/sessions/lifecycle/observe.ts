import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import { meter } from "../../domain/metering/meter.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import type { MeteringContext } from "../../domain/metering/types.ts";
import { type Payer, type PowerLimits, whenToStop } from "../../domain/metering/when-to-stop.ts";
import { authenticate, judgeRecords, type Signed } from "../../domain/ocmf/judge.ts";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";
import { meterKeyFor } from "../../domain/ocmf/registered-keys.ts";
import type { Usage } from "../../domain/pricing/tariff.ts";
import { unpricedContext } from "../../domain/sessions/context.ts";
import type { Outlet } from "../../domain/sessions/control.ts";
import { limitEnergy } from "../../domain/sessions/evidence.ts";
import { nextStep, type Observed } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findStandstill } from "../../domain/sessions/take-over.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";
import { findMessages } from "../../store/sessions/messages.ts";
import { findReused } from "../../store/sessions/meter-records.ts";
import { findPowerLimits } from "../chargers/power-limits.ts";

export interface Observation extends Observed {
  messages: ReceivedMessage[];
  context: MeteringContext & PowerLimits;
  payer: Payer;
  outlet: Outlet;
  /** Present once the charge is over, if its meter has a registered key. */
  signed?: Signed & { publicKey: string };
  /** What to bill unless an operator says otherwise: the metered usage, within what signatures prove. */
  proposal: Usage;
}

/** How long a transaction may draw energy while a missing start, or the event after a take-over, may still name its payer. */
const MISSING_START_MS = 60_000;

/** Judges a session's stored messages, and any later ones that are not. Undefined if there are none. */
export async function observe(
  db: Db,
  session: Session,
  nowMs: number,
  unstored: ReceivedMessage[] = [],
): Promise<Observation | undefined> {
  const messages = [...(await findMessages(db, session.id)), ...unstored];
  const last = messages.at(-1);
  if (!last) return undefined;

  const context = await meteringContext(db, session);
  const metered = meter(messages, context);
  const payer = payerOf(session, messages);
  const inUse: Outlet = findStandstill(messages, session.control)?.reading
    ? { state: "inUse", isAtStandstill: true }
    : { state: "inUse" };
  const plain: Observation = {
    messages,
    context,
    metered,
    payer,
    outlet: metered.ended ? { state: "finished" } : (metered.loss ?? inUse),
    proposal: metered.usage,
    doubts: metered.doubts,
    // Chargers go on sampling an idle connector. Only a message that names the transaction shows that it lives.
    lastReceivedAtMs: (messages.findLast(belongsToTransaction) ?? last).receivedAtMs,
    hasGaps: hasGaps(messages),
    cutOffAtMs: whenToStop(metered, context, payer, nowMs),
  };

  const publicKey = meterKeyFor(JSON.parse(session.meterKeys), session.connectorId);
  if (!publicKey) return plain;
  const isGivenUp = ["hold", "settleAtProposal"].includes(
    nextStep({ ...session, control: { ...session.control, outlet: plain.outlet } }, plain, nowMs).action,
  );
  if (!metered.ended && !isGivenUp) return plain;

  const authenticated = authenticate(messages, readMeterKey(publicKey));
  const reused = await findReused(db, session.id, [...authenticated.records.keys()]);
  const signed = { ...judgeRecords(authenticated, reused, metered.usage.energyWh), publicKey };
  if (session.funding === "none") return { ...plain, signed };
  const proposal = limitEnergy(metered.usage, signed.energyWh);
  return { ...plain, signed, proposal, doubts: [...metered.doubts, ...signed.doubts] };
}

export async function meteringContext(db: Db, session: Session): Promise<MeteringContext & PowerLimits> {
  const tariff = await getTariff(db, session.tariffId);
  return { ...unpricedContext(session), tariff, ...(await findPowerLimits(db, session)) };
}

function payerOf({ funding, budget, control, createdAtMs }: Session, messages: ReceivedMessage[]): Payer {
  if (funding !== "none") return { is: "driver", budget };
  if (control.isGift) return { is: "owner" };
  const mayBeNamed = hasGaps(messages) || messages.some(({ isTakeOver, token }) => isTakeOver && token === undefined);
  return { is: "nobody", notBeforeMs: mayBeNamed ? createdAtMs + MISSING_START_MS : 0 };
}

function hasGaps(messages: ReceivedMessage[]): boolean {
  const numbers = [...new Set(messages.flatMap(({ sequenceNumber }) => sequenceNumber ?? []))].sort((a, b) => a - b);
  if (numbers.length === 0) return false;
  const span = (numbers.at(-1) ?? 0) - (numbers[0] ?? 0) + 1;
  return span > numbers.length || !messages.some(({ kind }) => kind === "start");
}
