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
