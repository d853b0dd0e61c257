import { isDeepStrictEqual } from "node:util";
import { NO_USAGE, type Usage } from "../../domain/pricing/tariff.ts";
import { type StopReason, withStop } from "../../domain/sessions/control.ts";
import type { Decision, Session } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import type { Oracle } from "../oracle.ts";
import { askToStopDirectly } from "../unstored/stop-directly.ts";
import { advance } from "./advance.ts";
import { settle, withinContractLimits } from "./conclude.ts";
import { observe } from "./observe.ts";
import { changeSession } from "./save.ts";

/* What people ask of a session that is under way. */

export async function getSession(db: Db, id: string): Promise<Session> {
  const session = await findSession(db, id);
  if (!session) throw new Problem("notFound", "unknownSession", "There is no such session.");
  return session;
}

/** The request is stored, so a charger that is offline is told when it returns. A session that has ended stays as it is. */
export async function requestStop(oracle: Oracle, id: string, by: "driver" | "operator"): Promise<Session> {
  const { stationKey } = await getSession(oracle.store.db, id);
  return oracle.store
    .write(async (tx) => askToStop(oracle, tx, await getSession(tx.db, id), by), {
      guard: guards.stationWithKey(stationKey),
    })
    .catch(async () => askToStopDirectly(oracle, await getSession(oracle.store.db, id), by));
}

export async function askToStop(oracle: Oracle, tx: Tx, session: Session, reason: StopReason): Promise<Session> {
  if (session.endedAtMs !== null) return session;
  const control = withStop(session.control, reason, oracle.clock.nowMs());
  if (isDeepStrictEqual(control, session.control)) return session;
  return advance(oracle, tx, await changeSession(oracle, tx, session, { control }));
}

export interface DecisionRequest extends Pick<Decision, "action" | "note"> {
  /** For `change`: the figures that replace the proposal's. */
  usage?: Partial<Usage>;
}

/** An operator's decision on a held session. It becomes part of the receipt. */
export function decide(oracle: Oracle, id: string, request: DecisionRequest): Promise<Session> {
  return oracle.store.write(async (tx) => {
    const nowMs = oracle.clock.nowMs();
    const session = await getSession(tx.db, id);
    if (session.status !== "held")
      throw new Problem("conflict", "notHeld", `The session is ${session.status}, not held.`);

    const { action, note } = request;
    const usage = action === "change" ? await changedUsage(oracle, tx, session, request.usage) : undefined;
    const review = {
      decision: { action, note, by: "operator", atMs: nowMs },
      usage: action === "waive" ? NO_USAGE : usage,
    } as const;
    return changeSession(
      oracle,
      tx,
      session,
      await settle(oracle, tx, session, await observe(tx.db, session, nowMs), review),
    );
  });
}

async function changedUsage(oracle: Oracle, tx: Tx, session: Session, figures: Partial<Usage> = {}): Promise<Usage> {
  const proposal = session.usage;
  const { energyWh = proposal.energyWh } = figures;
  const offPeakShare = proposal.energyWh === 0 ? 0 : proposal.offPeakWh / proposal.energyWh;
  const usage = { ...proposal, offPeakWh: Math.round(energyWh * offPeakShare), ...figures };

  const most = await withinContractLimits(oracle, tx, session, usage);
  const excess = (Object.keys(usage) as (keyof Usage)[]).find((name) => usage[name] > most[name]);
  if (excess)
    throw new Problem(
      "invalid",
      "implausibleUsage",
      `The contract would accept a ${excess} of ${most[excess]} at most.`,
    );
  return usage;
}
