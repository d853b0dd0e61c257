import type { Alert, Condition } from "../domain/stations/alert.ts";
import { Problem } from "../platform/problem.ts";
import { guards } from "../store/guards.ts";
import type { Db } from "../store/schema.ts";
import { findAlert, findOpenAlerts, insertAlert, updateAlert } from "../store/stations/alerts.ts";
import type { Tx } from "../store/store.ts";
import { alertView } from "./alert-view.ts";
import type { StationsContext } from "./context.ts";

/** Raises an alert for a part that has a fault, and clears those of a part that is well. */
export async function noteCondition(context: StationsContext, stationId: string, condition: Condition): Promise<void> {
  const { store, clock } = context;
  const { fault, ...part } = condition;
  const findOpen = async (db: Db): Promise<Alert[]> =>
    (await findOpenAlerts(db, stationId)).filter(
      ({ connectorId, source, subject }) =>
        connectorId === part.connectorId && source === part.source && subject === part.subject,
    );
  if (!fault && (await findOpen(store.db)).length === 0) return;

  await store.write(
    async (tx) => {
      const open = await findOpen(tx.db);
      tx.afterCommit(() => context.changes.publish({ type: "station", id: stationId }));
      if (!fault) {
        for (const alert of open) await markCleared(context, tx, alert);
        return;
      }
      const nowMs = clock.nowMs();
      const { code, summary, detail = null, isOver } = fault;
      const repeated = open.find((alert) => alert.code === code);
      if (repeated)
        return updateAlert(tx.db, repeated.id, { summary, detail, count: repeated.count + 1, lastReportedAtMs: nowMs });
      const alert = await insertAlert(tx.db, {
        ...part,
        stationId,
        code,
        summary,
        detail,
        count: 1,
        raisedAtMs: nowMs,
        lastReportedAtMs: nowMs,
        clearedAtMs: isOver ? nowMs : null,
      });
      await context.emitStationEvent({ type: "alert.raised", data: alertView(alert) }, tx);
    },
    { guard: guards.station(stationId) },
  );
}

/** For an owner who has dealt with it. If the charger reports it again, that is a new alert. */
export function clearAlert(context: StationsContext, stationId: string, id: number): Promise<Alert> {
  return context.store.write(
    async (tx) => {
      const alert = await findAlert(tx.db, stationId, id);
      if (!alert) throw new Problem("notFound", "unknownAlert", "The station has no such alert.");
      tx.afterCommit(() => context.changes.publish({ type: "station", id: stationId }));
      return alert.clearedAtMs === null ? markCleared(context, tx, alert) : alert;
    },
    { guard: guards.station(stationId) },
  );
}

async function markCleared({ clock, emitStationEvent }: StationsContext, tx: Tx, open: Alert): Promise<Alert> {
  const alert = { ...open, clearedAtMs: clock.nowMs() };
  await updateAlert(tx.db, alert.id, { clearedAtMs: alert.clearedAtMs });
  await emitStationEvent({ type: "alert.cleared", data: alertView(alert) }, tx);
  return alert;
}
