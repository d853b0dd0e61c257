import { findProtocol } from "../../ocpp/protocols.ts";
import { getStation } from "../settings.ts";
import type { CommandContext, Target } from "./command.ts";
import { undelivered } from "./send.ts";

/** Fails for a station that is unknown or offline. The caller's permission must already have been checked. */
export async function findTarget(context: CommandContext, stationId: string): Promise<Target> {
  const station = await getStation(context.store.db, stationId);
  const protocol = findProtocol(station.ocppVersion);
  if (!protocol || !context.chargers.isOnline(stationId)) throw undelivered("offline");
  return { ...context, station, protocol };
}
