import type { Notice } from "../ocpp/notices.ts";
import { saveProgress } from "../store/stations/progress.ts";
import type { StationsContext } from "./context.ts";

export async function onNotice(context: StationsContext, stationId: string, notice: Notice): Promise<void> {
  const { store, clock, changes } = context;
  switch (notice.type) {
    case "progress": {
      const { task, status } = notice;
      await store.write(({ db }) => saveProgress(db, { stationId, task, status, changedAtMs: clock.nowMs() }));
      changes.publish({ type: "station", id: stationId });
    }
  }
}
