import type { ChargerMessage } from "../../domain/metering/charger-message.ts";
import { belongsToTransaction } from "../../domain/metering/timeline.ts";
import type { TransactionReply } from "../../ocpp/events.ts";
import { stopIfVetoed } from "../cards/veto.ts";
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
  const { openedByCard, ...reply } = await receiveMessage(oracle, stationId, message, raw).catch((error: unknown) => {
    if (belongsToTransaction(message)) oracle.contacts.noteRefusal(stationId, message.receivedAtMs);
    keep(backlogOf(oracle.backlogs, stationId), { kind: "message", message, raw });
    throw error;
  });
  const isVetoed = openedByCard !== undefined && (await stopIfVetoed(oracle, stationId, openedByCard));
  return isVetoed ? { ...reply, authorization: { verdict: "blocked" } } : reply;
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
