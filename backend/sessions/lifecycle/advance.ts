import { smallest } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import { startAwaited } from "../../domain/sessions/control.ts";
import { nextStep, START_REPORTED_WITHIN_MS, type Step } from "../../domain/sessions/next-step.ts";
import { fundingOf, type Session } from "../../domain/sessions/session.ts";
import { guards } from "../../store/guards.ts";
import { claimRecords } from "../../store/sessions/meter-records.ts";
import type { Tx } from "../../store/store.ts";
import { sendStart, sendStop } from "../chargers/commands.ts";
import type { Oracle } from "../oracle.ts";
import { clearAfterStop } from "./after-stop.ts";
import { cancel, expire, settle } from "./conclude.ts";
import { callOffOrder, repeatLostReport, unfund } from "./failures.ts";
import { makeTally } from "./make-tally.ts";
import { type Observation, observe } from "./observe.ts";
import { changeSession } from "./save.ts";

/** Judges a session by all that is stored of it, and does what it needs now. Safe to call at any time. */
export async function advance(oracle: Oracle, tx: Tx, stored: Session): Promise<Session> {
  const nowMs = oracle.clock.nowMs();
  const isMetered = ["starting", "charging", "held", "unfunded"].includes(stored.status);
  const observed = isMetered ? await observe(tx.db, stored, nowMs) : undefined;
  if (observed?.signed) {
    tx.guard(guards.meter(observed.signed.publicKey));
    await claimRecords(tx.db, stored.id, [...observed.signed.records.keys()]);
  }
  const figures = observed ? runningFigures(stored, observed) : awaitStart(oracle, stored);
  const { stop } = stored.control;
  if (stop?.state === "owed") figures.control = sendStop(oracle, tx, { ...stored, ...figures }, stop.reason);
  const session = { ...stored, ...figures };

  const step = nextStep(session, observed, nowMs, oracle.chainNowMs());
  const changes = await performStep(oracle, tx, session, observed, step);
  const tallied = observed && makeTally(oracle, { ...session, ...changes }, observed, nowMs);
  const advanced = await changeSession(oracle, tx, stored, { ...figures, ...changes }, tallied?.stamp);
  if (observed?.metered.ended && stored.endedAtMs === null)
    await clearAfterStop(tx.db, advanced, observed.messages, nowMs);
  const { id, stationId } = advanced;
  tx.afterCommit(() => (tallied ? oracle.tallies.keep(tallied) : oracle.tallies.drop(stationId ?? "", id)));
  return advanced;
}

function runningFigures(session: Session, { metered, context, proposal, outlet }: Observation): Partial<Session> {
  // A charge that nobody pays for is never held, and with no proven energy its owner would not even see it.
  const hidesLoss =
    isUnexplained(session) && metered.ended && metered.doubts.some(({ code }) => code !== "unclearTime");
  return {
    usage: proposal,
    cost: smallest(price(context.tariff, proposal), session.budget),
    powerW: metered.ended ? null : (metered.powerW ?? null),
    stateOfChargePercent: metered.stateOfChargePercent ?? null,
    control: { ...session.control, outlet },
    ...(session.startedAtMs !== metered.startedAtMs && { startedAtMs: Math.round(metered.startedAtMs) }),
    ...(metered.ended && { endedAtMs: Math.round(metered.lastEvidenceAtMs) }),
    ...(hidesLoss && { cancelReason: "Its readings are in doubt, so it may have drawn more energy than is shown." }),
  };
}

/** Gives up on the stop of a charge that nobody pays for. If it may have been more than a cable, its owner must still see it. */
function abandon(session: Session, observed: Observation | undefined, nowMs: number): Partial<Session> {
  const hasCharged = observed?.messages.some(({ activity }) => activity === "charging");
  const hidesLoss =
    isUnexplained(session) && (session.token !== null || session.control.forgotten !== null || hasCharged);
  return {
    endedAtMs: Math.round(observed?.metered.lastEvidenceAtMs ?? nowMs),
    powerW: null,
    dueAtMs: null,
    ...(hidesLoss && { cancelReason: "Its stop never came, so it may have drawn more energy than is shown." }),
  };
}

function isUnexplained(session: Session): boolean {
  return fundingOf(session) === "none" && session.cancelReason === null;
}

/** A charger that is out of reach may have obeyed the start, and cannot say so. */
function awaitStart({ chargers, clock }: Oracle, { status, stationId, control }: Session): Partial<Session> {
  if (status !== "starting" || stationId === null || chargers.isOnline(stationId)) return {};
  // The refund of an order that is called off does not wait for its return.
  const untilMs = clock.nowMs() + (control.stop ? 0 : START_REPORTED_WITHIN_MS);
  return { control: { ...control, start: startAwaited(control.start, untilMs) } };
}

/** Carries out a step, and returns what it changes in the session. */
async function performStep(
  oracle: Oracle,
  tx: Tx,
  session: Session,
  observed: Observation | undefined,
  step: Step,
): Promise<Partial<Session>> {
  const nowMs = oracle.clock.nowMs();
  // A message that comes late can clear the doubt for which a session was held.
  const running: Partial<Session> =
    observed && session.funding !== "none" && session.status !== "charging"
      ? { status: "charging", holdReasons: [], control: { ...session.control, review: { state: "none" } } }
      : {};

  switch (step.action) {
    case "wait": {
      // A bill that is final, and only waits until the contract will take it, needs no more of the deposit.
      const isFinal = session.funding === "deposit" && observed?.metered.ended && !observed.hasGaps;
      return { ...running, ...(isFinal && { budget: session.cost }), dueAtMs: step.untilMs && Math.ceil(step.untilMs) };
    }
    case "sendStart":
      return { control: await sendStart(oracle, tx, session), dueAtMs: step.untilMs };
    case "sendStop":
      return {
        ...running,
        control: sendStop(oracle, tx, { ...session, ...running }, step.reason),
        dueAtMs: step.untilMs,
      };
    case "hold": {
      const { control, endedAtMs, status } = session;
      // Nobody watches a held session's budget, so its charger must not go on.
      const mayBeRunning = status !== "held" && endedAtMs === null && control.outlet.state !== "superseded";
      const stopped = mayBeRunning ? sendStop(oracle, tx, session, "missingStop") : control;
      const review = control.review.state === "held" ? control.review : ({ state: "held", atMs: nowMs } as const);
      const held = { ...stopped, review };
      return { status: "held", holdReasons: step.reasons, powerW: null, control: held, dueAtMs: step.untilMs };
    }
    case "settle":
      return settle(oracle, tx, { ...session, holdReasons: [] }, observed);
    case "settleAtProposal":
      return settle(oracle, tx, { ...session, holdReasons: step.reasons }, observed, {
        decision: { action: "accept", by: "timeout", atMs: nowMs },
      });
    case "cancel":
      return cancel(oracle, tx, session, step.reason);
    case "callOffOrder":
      return (await callOffOrder(oracle, tx, session)) ?? { dueAtMs: step.untilMs };
    case "checkReport":
      await repeatLostReport(oracle, tx, session);
      return { dueAtMs: step.untilMs };
    case "unfund":
      return unfund(oracle, tx, session, "a reorganisation took the prepayment off the chain");
    case "abandon":
      return abandon(session, observed, nowMs);
    case "expire":
      return expire(oracle, tx, session);
  }
}
