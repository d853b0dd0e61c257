import { openTally } from "../../domain/metering/tally.ts";
import { isAtStandstill } from "../../domain/sessions/control.ts";
import { wasSilentAtBackup } from "../../domain/sessions/forgotten-time.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { findShownCard, findStandstill } from "../../domain/sessions/take-over.ts";
import { guards } from "../../store/guards.ts";
import type { Running, Tallied } from "../messages/tallies.ts";
import type { Oracle } from "../oracle.ts";
import type { Observation } from "./observe.ts";

/** Lets the next readings of a session that has been judged in full be added without that work, if they can be. */
export function makeTally(
  { tallies }: Oracle,
  session: Session,
  { messages, metered, context, payer }: Observation,
  nowMs: number,
): Tallied | undefined {
  const { id, stationId, status, control, endedAtMs, dueAtMs, stateOfChargePercent } = session;
  if (stationId === null) return undefined;
  if (!["charging", "unfunded"].includes(status) || control.outlet.state !== "inUse" || endedAtMs !== null)
    return undefined;
  // The next reading frees its outlet, which only judging in full can do.
  if (!isAtStandstill(control.outlet) && findStandstill(messages, control)) return undefined;
  // The next reading may be of another charge: a card's, or one whose start a restore has lost.
  if (findShownCard(messages, session, nowMs) || wasSilentAtBackup(session, messages)) return undefined;

  const { number, driver, owner, connectorId, transactionId, budget } = session;
  const running: Running = {
    id,
    number,
    driver,
    owner,
    stationId,
    connectorId,
    transactionId,
    budget,
    context,
    payer,
    guard: guards.stationWithKey(session.stationKey),
    isStopping: control.stop !== null,
    precedents: [],
  };
  const tally = openTally(messages, metered, context);
  return { session: running, stamp: tallies.newStamp(), tally, dueAtMs, stateOfChargePercent };
}
