import { startInDoubt } from "../../domain/sessions/control.ts";
import { START_AGAIN_MS } from "../../domain/sessions/next-step.ts";
import { findLiveSessions } from "../../store/sessions/sessions.ts";
import { type Connector, findConnector } from "../../store/stations/stations.ts";
import type { Tx } from "../../store/store.ts";
import { advance } from "../lifecycle/advance.ts";
import { changeSession } from "../lifecycle/save.ts";
import type { Oracle } from "../oracle.ts";

/** A charger that still has the start begins within this time of its cable. */
const BEGINS_WITHIN_MS = 10_000;

/**
 * A charger forgets a start whose cable does not come, some after half a minute. So the start goes again if a cable
 * comes and nothing begins. Call it before the connector's new status is stored.
 */
export async function noteCable(
  oracle: Oracle,
  tx: Tx,
  { stationId, connectorId, status, activity }: Pick<Connector, "stationId" | "connectorId" | "status" | "activity">,
): Promise<void> {
  const before = status === "preparing" ? await findConnector(tx.db, stationId, connectorId) : undefined;
  if (!before || before.status === "preparing") return;
  const nowMs = oracle.clock.nowMs();
  for (const session of await findLiveSessions(tx.db, stationId)) {
    const { control, transactionId, authorizedAtMs } = session;
    const isAwaited = session.status === "starting" && transactionId === null && control.start.state === "accepted";
    if (!isAwaited || session.connectorId !== connectorId || control.stop || control.wasPluggedIn) continue;
    // In OCPP 1.6 a connector also says this when it has just been given the start, and waits for a cable.
    const mayEchoStart = activity === "vacant" && nowMs < (authorizedAtMs ?? 0) + BEGINS_WITHIN_MS;
    const start = startInDoubt(control.start, mayEchoStart ? nowMs : nowMs + BEGINS_WITHIN_MS - START_AGAIN_MS);
    await advance(oracle, tx, await changeSession(oracle, tx, session, { control: { ...control, start } }));
  }
}
