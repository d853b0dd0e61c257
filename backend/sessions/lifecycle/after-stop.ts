import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import { contentOf, isNumbered } from "../../domain/metering/timeline.ts";
import { CLOCK_TOLERANCE_MS } from "../../domain/metering/tolerances.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Db } from "../../store/schema.ts";
import { deleteTaps } from "../../store/sessions/taps.ts";
import { findConnector } from "../../store/stations/stations.ts";
import { markEmpty } from "../../store/vehicles/pairings.ts";

/** Clears what a session whose stop has just come would otherwise leave in the next one's way. */
export async function clearAfterStop(
  db: Db,
  session: Session,
  messages: ChargerMessage[],
  nowMs: number,
): Promise<void> {
  const { stationId, connectorId, cardId, usage, endedAtMs } = session;
  if (stationId === null) return;
  // A card that was shown to end this charge has agreed to no other.
  if (cardId !== null && mayHaveEndedByCard(messages))
    await deleteTaps(db, cardId, (endedAtMs ?? nowMs) + CLOCK_TOLERANCE_MS, stationId);
  // In OCPP 2.x, if no cable ever came, the connector's status has not changed, and its charger does not say it again.
  const wasUnused = messages.some(isNumbered) && usage.energyWh + usage.chargingSeconds + usage.idleSeconds === 0;
  if (wasUnused && (await findConnector(db, stationId, connectorId))?.status === "available")
    await markEmpty(db, { stationId, connectorId }, nowMs);
}

/** A stop with no reason is a local one. In OCPP 2.x the card may come in an event before the stop. */
function mayHaveEndedByCard(messages: ChargerMessage[]): boolean {
  const { stopReason = "Local" } = messages.find(({ kind }) => kind === "stop") ?? {};
  const withToken = messages.filter(({ token }) => token !== undefined);
  return /^local$/i.test(stopReason) || new Set(withToken.map(contentOf)).size > 1;
}
