import type { OcppVersion } from "../../ocpp/version.ts";
import { getStation } from "../settings.ts";
import type { CommandContext, Target } from "./command.ts";
import { undelivered } from "./send.ts";

/** Fails for a station that is unknown or offline. Whether the caller may command it has been settled before. */
export async function findTarget(context: CommandContext, stationId: string): Promise<Target> {
  const station = await getStation(context.store.db, stationId);
  if (!station.ocppVersion || !context.chargers.isOnline(stationId)) throw undelivered("offline");
  return { ...context, station, version: station.ocppVersion as OcppVersion };
}
