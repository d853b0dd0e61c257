import { historyAfterWrites, historyAtBoot, type SettingHistory } from "../domain/stations/setting-history.ts";
import type { BootInfo } from "../ocpp/events.ts";
import { StationQueues } from "../ocpp/station-queues.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { findConfigurationChanges } from "../store/stations/configuration-changes.ts";
import { writeRoutine } from "../store/stations/routine-write.ts";
import { type Station, updateStation } from "../store/stations/stations.ts";
import { noteCondition } from "./alerts.ts";
import { SAMPLE_INTERVAL_SECONDS } from "./configuration-risks.ts";
import type { StationsContext } from "./context.ts";
import { getStation } from "./settings.ts";

/** One pass at a time for a station, so that each knows what became of the last. Each job handles its own errors. */
const queues = new StationQueues(() => {});

/**
 * Configures the charger, keeping what its owner has chosen, and stores whether its cut-off is blind. Never throws.
 * @param connectedAtMs After a boot: when the connection began.
 */
export function prepareCutOff(context: StationsContext, id: string, connectedAtMs?: number): Promise<void> {
  const logFailure = (error: unknown): void =>
    context.logger.warn({ stationId: id, cause: errorSummary(error) }, "a charger was not configured");
  return new Promise((resolve) =>
    queues.run(id, () => configure(context, id, connectedAtMs).catch(logFailure).then(resolve)),
  );
}

async function configure(context: StationsContext, id: string, connectedAtMs?: number): Promise<void> {
  const { store, chargers, clock, logger, changes } = context;
  const history = historyOf(await getStation(store.db, id), connectedAtMs, clock.nowMs());
  const ownerChanges = await findConfigurationChanges(store.db, id);
  const readiness = await chargers.prepareCutOff(id, {
    sampleIntervalSeconds: SAMPLE_INTERVAL_SECONDS,
    chosen: Object.fromEntries(ownerChanges.flatMap(({ key, value }) => (value === null ? [] : [[key, value]]))),
    avoided: [...history.rejected, ...history.harmful],
  });
  const { blind, refused } = readiness;
  // If the charger has disconnected, the settings that got no answer were not refused.
  const isOnline = chargers.isOnline(id);
  if (blind && isOnline)
    logger.warn({ stationId: id, refused }, "the charger may send no readings, so a charge can outrun its money");

  await writeRoutine(store, id, async ({ db }) => {
    const isBlinded = (await findConfigurationChanges(db, id)).some(({ blinds }) => blinds === 1);
    await updateStation(db, id, {
      settingHistory: JSON.stringify(historyAfterWrites(history, readiness, clock.nowMs())),
      ...(isOnline && { cutOffBlind: blind || isBlinded ? 1 : 0 }),
    });
  });
  changes.publish({ type: "station", id });
  await tellOwner(context, id, history.harmful);
}

function historyOf(
  { settingHistory, boot }: Station,
  connectedAtMs: number | undefined,
  nowMs: number,
): SettingHistory {
  const stored: SettingHistory | undefined = settingHistory === null ? undefined : JSON.parse(settingHistory);
  const firmwareVersion = (JSON.parse(boot ?? "{}") as BootInfo).firmwareVersion ?? null;
  return stored && connectedAtMs === undefined
    ? stored
    : historyAtBoot(stored, firmwareVersion, connectedAtMs ?? nowMs);
}

function tellOwner(context: StationsContext, id: string, harmful: string[]): Promise<void> {
  const fault = {
    code: "restartsOnSettings",
    summary: "The charger restarts when we configure it",
    detail: `We leave these alone for up to a week, or until it has new firmware: ${harmful.join(", ")}.`,
  };
  return noteCondition(context, id, {
    connectorId: 0,
    source: "server",
    subject: "settings",
    fault: harmful.length > 0 ? fault : undefined,
  });
}
