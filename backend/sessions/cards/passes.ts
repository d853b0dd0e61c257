import type { ReceivedMessage } from "../../domain/metering/charger-message.ts";
import type { Profile } from "../../domain/power/profile.ts";
import { cardToken, normalToken } from "../../domain/sessions/card.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import type { Verdict } from "../../ocpp/events.ts";
import type { Db } from "../../store/schema.ts";
import { findCardByToken } from "../../store/sessions/cards.ts";
import { deletePass, findPass, type Pass } from "../../store/sessions/passes.ts";
import { findProfiles, replaceProfiles } from "../../store/stations/charging-profiles.ts";
import { findStation } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { changeSession, transactionIdOf } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";

/* A pass is a token that an owner lets charge at their own cost, at one station. */

/** A driver's card is never a pass, so that no list can overrule its block or its deposit. */
export async function judgePass(
  db: Db,
  stationId: string,
  token: string,
  nowMs: number,
): Promise<{ verdict: Verdict; pass: Pass } | undefined> {
  const station = await findStation(db, stationId);
  const pass = station && (await findPass(db, station, cardToken(token)));
  if (!station || !pass || (await findCardByToken(db, pass.token))) return undefined;
  if (pass.blocked || isArchived(station)) return { verdict: "blocked", pass };
  return { verdict: nowMs < (pass.expiresAtMs ?? Infinity) ? "accepted" : "expired", pass };
}

/** Records a session that nobody pays for as its owner's gift, if the message carries a pass. */
export async function redeemPass(oracle: Oracle, tx: Tx, session: Session, message: ReceivedMessage): Promise<Session> {
  const { token, kind, receivedAtMs } = message;
  if (token === undefined || kind === "stop" || session.stationId === null) return session;
  const judged = await judgePass(tx.db, session.stationId, token, receivedAtMs);
  if (judged?.verdict !== "accepted") return session;
  if (judged.pass.kind === "start") await deletePass(tx.db, judged.pass);
  if (judged.pass.profile !== null) await recordProfile(tx.db, session, judged.pass, message);
  return changeSession(oracle, tx, session, {
    token: normalToken(token),
    reference: judged.pass.reference,
    control: { ...session.control, isGift: true, stop: null },
  });
}

/** The profile that was sent with an owner's start is in force from now on. */
async function recordProfile(db: Db, session: Session, pass: Pass, message: ReceivedMessage): Promise<void> {
  const transactionId = transactionIdOf(message, session.number);
  const profile: Profile = { ...JSON.parse(pass.profile ?? "{}"), transactionId };
  const others = (await findProfiles(db, pass.stationId)).filter((one) => one.profile.id !== profile.id);
  const added = { profile, sessionId: session.id, plan: null, setAtMs: message.receivedAtMs };
  await replaceProfiles(db, pass.stationId, [...others, added]);
}
