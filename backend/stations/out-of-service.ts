import type { ConnectorStatus } from "../domain/stations/connector-status.ts";
import type { Db } from "../store/schema.ts";
import { type Connector, findConnectors, updateConnector } from "../store/stations/stations.ts";
import { noteCondition } from "./alerts.ts";
import type { StationsContext } from "./context.ts";

const FAULT = {
  code: "outOfService",
  summary: "The connector is out of service, and we know of no reason",
  detail:
    "Someone may have closed it at the charger, or a restored backup lacks the record. Put it in service if it is sound.",
};

/** We put back in service only what we know that we took out. Anything else is for its owner to judge. */
export function noteOutOfService(
  context: StationsContext,
  stationId: string,
  connectorId: number,
  isUnexplained: boolean,
): Promise<void> {
  const fault = isUnexplained ? FAULT : undefined;
  return noteCondition(context, stationId, { connectorId, source: "server", subject: "service", fault });
}

/** An owner's closure is over once someone has reopened the connector at the charger, or a new charge runs there. */
export async function dropStaleClosures(db: Db, before: Connector, status: ConnectorStatus): Promise<void> {
  const isReopened = before.status === "unavailable" && status !== "unavailable" && status !== "faulted";
  const isUsed = (before.status === "available" || before.status === "preparing") && status === "occupied";
  if (before.closure === null || !(isReopened || isUsed)) return;
  const others = before.connectorId === 0 ? await findConnectors(db, before.stationId) : [];
  for (const connector of [before, ...others.filter((other) => other.status !== "unavailable")])
    await updateConnector(db, connector, { closure: null });
}
