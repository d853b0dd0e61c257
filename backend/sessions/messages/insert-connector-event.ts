import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { insertMessage } from "../../store/sessions/messages.ts";
import type { Tx } from "../../store/store.ts";
import type { Oracle } from "../oracle.ts";

/** Adds to a session's messages something that we saw of its charger outside its transaction. */
export async function insertConnectorEvent(
  { clock }: Oracle,
  tx: Tx,
  { id: sessionId, stationId, connectorId }: Session,
  seen: Pick<ChargerMessage, "sign" | "timestamp" | "registerWh" | "activity">,
  receivedAtMs = clock.nowMs(),
): Promise<void> {
  if (stationId === null) return;
  const said: ChargerMessage = { kind: "update", connectorId, samples: [], ...seen };
  await insertMessage(tx.db, { stationId, sessionId, raw: JSON.stringify(said), message: { ...said, receivedAtMs } });
}
