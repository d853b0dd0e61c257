import type { Notice } from "../ocpp/notices.ts";
import { guards } from "../store/guards.ts";
import { saveProgress } from "../store/stations/progress.ts";
import type { StationsContext } from "./context.ts";

export async function onNotice(context: StationsContext, stationId: string, { task, status }: Notice): Promise<void> {
  const { store, clock, changes } = context;
  await store.write(({ db }) => saveProgress(db, { stationId, task, status, changedAtMs: clock.nowMs() }), {
    guard: guards.station(stationId),
  });
  changes.publish({ type: "station", id: stationId });
}
