import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import { lastSilence, noteRestart } from "../messages/breaks.ts";
import { receiveMessage } from "../messages/receive.ts";
import type { Oracle } from "../oracle.ts";
import { backlogOf, keep } from "./backlog.ts";
import { storeBacklog } from "./store-backlog.ts";

/** A message that cannot be stored still fails. It is kept as well, for the cut-off and in case its charger gives up on it. */
export async function receiveOrKeep(
  oracle: Oracle,
  stationId: string,
  sent: ChargerMessage,
  raw: string,
): Promise<TransactionReply> {
  const message = { receivedAtMs: oracle.clock.nowMs(), ...sent };
  if (oracle.backlogs.has(stationId)) await storeBacklog(oracle, stationId);
  try {
    return await receiveMessage(oracle, stationId, message, raw);
  } catch (error) {
    if (belongsToTransaction(message)) oracle.contacts.noteRefusal(stationId, message.receivedAtMs);
    keep(backlogOf(oracle.backlogs, stationId), { kind: "message", message, raw });
    throw error;
  }
}

/** The same for a boot. If it counted only from its repeat, the power cut before it would be billed. */
export async function noteRestartOrKeep(oracle: Oracle, stationId: string): Promise<void> {
  const silence = lastSilence(oracle, stationId);
  if (oracle.backlogs.has(stationId)) await storeBacklog(oracle, stationId);
  try {
    await noteRestart(oracle, stationId, silence);
  } catch (error) {
    keep(backlogOf(oracle.backlogs, stationId), { kind: "boot", silence });
    throw error;
  }
}
