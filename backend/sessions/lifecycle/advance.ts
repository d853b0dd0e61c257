import { smallest } from "../../domain/pricing/amount.ts";
import { price } from "../../domain/pricing/price.ts";
import { nextStep, type Step } from "../../domain/sessions/next-step.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { claimRecords } from "../../store/sessions/meter-records.ts";
import { saveTally } from "../../store/sessions/tallies.ts";
import type { Tx } from "../../store/store.ts";
import { sendStart, sendStop } from "../chargers/commands.ts";
import type { Oracle } from "../oracle.ts";
import { cancel, expire, settle } from "./conclude.ts";
import { callOffOrder, repeatLostReport, unfund } from "./failures.ts";
import { type Observation, observe } from "./observe.ts";
import { changeSession } from "./save.ts";

/** Judges a session by all that is stored of it, and does what it needs now. Safe to call at any time. */
export async function advance(oracle: Oracle, tx: Tx, stored: Session): Promise<Session> {
  const nowMs = oracle.clock.nowMs();
  const isMetered = ["starting", "charging", "held", "unfunded"].includes(stored.status);
  const observed = isMetered ? await observe(tx.db, stored, nowMs) : undefined;
  if (observed?.signed) await claimRecords(tx.db, stored.id, [...observed.signed.records.keys()]);
  const figures = observed ? runningFigures(stored, observed) : {};
  const { isStopOwed, stopReason } = stored.control;
  if (isStopOwed && stopReason) figures.control = sendStop(oracle, tx, stored, stopReason);
  const session = { ...stored, ...figures };

  const step = nextStep(session, observed, nowMs);
  const changes = await performStep(oracle, tx, session, observed, step);
  const advanced = await changeSession(oracle, tx, stored, { ...figures, ...changes });

  const tally = observed?.metered.tally;
  const isSteady = step.action === "wait" && advanced.status === "charging" && !advanced.control.stopReason;
  if (tally && isSteady) await saveTally(tx.db, stored.id, tally);
  return advanced;
}

function runningFigures(session: Session, { metered, context, proposal }: Observation): Partial<Session> {
  const isFunded = session.funding !== "none";
  return {
    usage: proposal,
    cost: smallest(price(context.tariff, proposal), session.budget),
    powerW: metered.ended ? null : (metered.powerW ?? null),
    stateOfChargePercent: metered.stateOfChargePercent ?? null,
    ...(session.startedAtMs !== metered.startedAtMs && { startedAtMs: Math.round(metered.startedAtMs) }),
    ...((metered.ended || (!isFunded && session.control.superseded)) && {
      endedAtMs: Math.round(metered.lastEvidenceAtMs),
    }),
  };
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
      ? { status: "charging", holdReasons: [], control: { ...session.control, heldAtMs: undefined } }
      : {};

  switch (step.action) {
    case "wait":
      return { ...running, dueAtMs: step.untilMs && Math.ceil(step.untilMs) };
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
      const mayBeRunning = status !== "held" && endedAtMs === null && !control.superseded;
      const stopped = mayBeRunning ? sendStop(oracle, tx, session, control.stopReason ?? "missingStop") : control;
      const held = { ...stopped, heldAtMs: control.heldAtMs ?? nowMs };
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
    case "expire":
      return expire(oracle, tx, session);
  }
}
