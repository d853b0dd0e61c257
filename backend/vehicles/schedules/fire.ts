import { resolveFlag } from "../../accounts/flags/resolve.ts";
import type { Session } from "../../domain/sessions/session.ts";
import type { Schedule, StartSchedule, StaySchedule } from "../../domain/vehicles/schedule.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { Problem } from "../../platform/problem.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import { guards } from "../../store/guards.ts";
import { getMeta } from "../../store/meta.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import type { Tx } from "../../store/store.ts";
import { findDueSchedules, findSchedule } from "../../store/vehicles/schedules.ts";
import { recordAction } from "../actions.ts";
import { findWhereabouts } from "../pairing.ts";
import { startFromDeposit } from "../remote-start.ts";
import { currentOrNext } from "./recurrence.ts";
import { storeSchedule } from "./save.ts";

const PER_STEP = 100;
/** A start that is later than this may find another car at the connector, or other prices. */
const LATEST_START_MS = 30 * 60_000;
const TOO_LATE = "The server was not running at that time, and it was too late to start when it came back.";
const RESTORED =
  "The server was restored from a backup. This charge may have run already, so it was not started again.";

/** Each is marked as fired in the write that makes its session, so no crash or second node can fire it again. */
export async function fireDueSchedules(oracle: Oracle): Promise<boolean> {
  const { store, clock, logger } = oracle;
  const due = await findDueSchedules(store.db, clock.nowMs(), PER_STEP);
  const fired = await Promise.all(
    due.map(({ id, driver }) =>
      store
        .write(async (tx) => fire(oracle, tx, await findSchedule(tx.db, id)), { guard: guards.wallet(driver) })
        .then(
          () => true,
          (error: unknown) => logger.error({ scheduleId: id, cause: errorSummary(error) }, "a schedule did not fire"),
        ),
    ),
  );
  return due.length === PER_STEP && fired.every(Boolean);
}

async function fire(oracle: Oracle, tx: Tx, schedule: Schedule | undefined): Promise<void> {
  const nowMs = oracle.clock.nowMs();
  if (!schedule || schedule.dueAtMs === null || schedule.dueAtMs > nowMs) return;
  // After a long outage, a later occurrence than the one that fell due may be the one to act on.
  const present = currentOrNext(schedule, schedule.kind === "start" ? nowMs - LATEST_START_MS : nowMs);
  const isInTime = present !== undefined && present.startMs <= nowMs;
  const firedAtMs = Math.max(schedule.dueAtMs, isInTime ? present.startMs : 0);
  const fields = { subjectId: schedule.id, kind: "start", createdAtMs: firedAtMs } as const;
  const mayHaveFired = firedAtMs <= ((await getMeta(tx.db, "restoredAtMs")) ?? -Infinity);
  const whyMissed = mayHaveFired ? RESTORED : isInTime ? undefined : TOO_LATE;

  if (schedule.kind === "start") await recordAction(tx, fields, () => start(oracle, tx, schedule, whyMissed));
  else if (!whyMissed) await arrive(oracle, tx, schedule, fields);
  await storeSchedule(oracle, tx, { ...schedule, firedAtMs });
}

async function start(oracle: Oracle, tx: Tx, schedule: StartSchedule, whyMissed?: string): Promise<Session> {
  if (whyMissed) throw new Problem("conflict", "missed", whyMissed);
  return startFromDeposit(oracle, tx, { ...schedule, isChargeNow: true });
}

/** Most vehicles begin their session by being plugged in. This is for one that has stayed plugged in since its last. */
async function arrive(
  oracle: Oracle,
  tx: Tx,
  { vehicleId, locationId, driver }: StaySchedule,
  fields: Parameters<typeof recordAction>[1],
): Promise<void> {
  const { pairing, live } = await findWhereabouts(tx.db, vehicleId);
  if (live || !pairing) return;
  if (locationId !== null && (await findStationLocation(tx.db, pairing.stationId))?.id !== locationId) return;
  if (!(await resolveFlag(tx.db, "smartCharging", { stationId: pairing.stationId, user: driver }))) return;
  await recordAction(tx, fields, () =>
    startFromDeposit(oracle, tx, { ...pairing, driver, vehicleId, isChargeNow: false }),
  );
}
