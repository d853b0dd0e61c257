import type { Card } from "../../domain/sessions/card.ts";
import { findCard } from "../../store/sessions/cards.ts";
import { getSession, requestStop } from "../lifecycle/requests.ts";
import type { Oracle } from "../oracle.ts";

/* The operator's plug-in can refuse a card that could pay. */

export async function isVetoed({ allowsCard }: Oracle, stationId: string, { token, driver }: Card): Promise<boolean> {
  return allowsCard !== undefined && !(await allowsCard({ stationId, token, driver }));
}

/** A charger may start without asking first. Its session is then stopped, and pays for any energy that it has had. */
export async function stopIfVetoed(oracle: Oracle, stationId: string, sessionId: string): Promise<boolean> {
  if (!oracle.allowsCard) return false;
  const { cardId } = await getSession(oracle.store.db, sessionId);
  const card = cardId === null ? undefined : await findCard(oracle.store.db, cardId);
  if (!card || !(await isVetoed(oracle, stationId, card))) return false;
  await requestStop(oracle, sessionId, "operator");
  return true;
}
