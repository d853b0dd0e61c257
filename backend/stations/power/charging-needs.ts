import { toWatts } from "../../domain/power/profile.ts";
import type { ChargingNeeds, Session } from "../../domain/sessions/session.ts";
import { readTimestampMs } from "../../domain/time/timestamp.ts";
import type { ReportedNeeds } from "../../ocpp/events.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { advance } from "../../sessions/lifecycle/advance.ts";
import { changeSession } from "../../sessions/lifecycle/save.ts";
import { guards } from "../../store/guards.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import type { CommandContext } from "../commands/command.ts";
import { findTarget } from "../commands/target.ts";
import { queueForStation } from "./calls.ts";
import { findProfilesInForce, findRunningSessions } from "./in-force.ts";
import { sendPlan } from "./plan.ts";

/** Keeps a vehicle's needs with its session, for the planner. Says whether a session runs there. */
export async function onChargingNeeds(
  context: CommandContext,
  stationId: string,
  connectorId: number,
  reported: ReportedNeeds,
): Promise<boolean> {
  const { store, clock, logger } = context;
  const session = await store.write(
    async (tx) => {
      const running = (await findRunningSessions(tx.db, stationId)).find((one) => one.connectorId === connectorId);
      if (!running || connectorId === 0) return undefined;
      const supply = await findSupply(tx.db, stationId);
      const { energyWh, departureTime, maxPowerW, maxCurrentA } = reported;
      const phases = Math.min(reported.phases ?? supply.phases, supply.phases);
      const departureAtMs = readTimestampMs(departureTime, running.timeZone) ?? 0;
      const needs: ChargingNeeds = {
        energyWh: energyWh && Math.round(running.usage.energyWh + energyWh),
        departureAtMs: departureAtMs > clock.nowMs() ? departureAtMs : undefined,
        maxPowerW: maxCurrentA ? toWatts(maxCurrentA, "A", { ...supply, phases }) : maxPowerW && Math.ceil(maxPowerW),
      };
      return advance(context, tx, await changeSession(context, tx, running, { needs }));
    },
    { guard: guards.station(stationId) },
  );
  if (!session) return false;

  const logFailure = (error: unknown): void =>
    logger.warn({ stationId, cause: errorSummary(error) }, "a vehicle that stated its needs was sent no profile");
  // After the reply, which tells the charger to expect it.
  setImmediate(() => sendProfile(context, stationId, session).catch(logFailure));
  return true;
}

/** The vehicle waits for a profile. It gets its present plan, or all that the owner allows, until the planner has a better. */
async function sendProfile(context: CommandContext, stationId: string, { id, ratedPowerW }: Session): Promise<void> {
  const { db } = context.store;
  const target = await findTarget(context, stationId);
  await queueForStation(target, async () => {
    const stored = (await findProfilesInForce(db, stationId)).find(({ plan, sessionId }) => plan && sessionId === id);
    const sharesLimit = typeof (await findStationLocation(db, stationId))?.powerLimitW === "number";
    if (stored || !sharesLimit) await sendPlan(target, id, stored?.plan ?? [{ fromMs: 0, powerW: ratedPowerW }]);
  });
}
