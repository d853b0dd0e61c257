import { z } from "zod";
import { type Fields, text } from "../../ocpp/lenient.ts";
import type { MaintenanceTask } from "../../ocpp/notices.ts";
import type { Call } from "../../ocpp/requests.ts";
import { guards } from "../../store/guards.ts";
import { findProgress, saveProgress } from "../../store/stations/progress.ts";
import { defineCommand, fileUrl, retries, statusResult, type Target, time } from "./command.ts";
import { rejected, requireStatus, send } from "./send.ts";

export const updateFirmware = defineCommand({
  name: "update-firmware",
  summary: "Have the charger fetch and install new firmware",
  input: z.strictObject({
    url: fileUrl,
    retrieveAt: time.optional().describe("At once, unless given"),
    retries,
    signed: z.strictObject({ certificate: z.string().max(5500), signature: z.string().max(800) }).optional(),
  }),
  result: statusResult,
  run(target, { retrieveAt = new Date(target.clock.nowMs()).toISOString(), ...rest }) {
    const call = target.protocol.maintenance.updateFirmware({ retrieveAt, ...rest });
    return startTask(target, "firmware", call, (answer) => ({ status: statusOf(answer) }));
  },
});

export const getDiagnostics = defineCommand({
  name: "get-diagnostics",
  summary: "Have the charger upload its diagnostics, or its security log",
  input: z.strictObject({
    url: fileUrl.describe("The folder to upload to"),
    log: z.enum(["diagnostics", "security"]).default("diagnostics"),
    from: time.optional(),
    to: time.optional(),
    retries,
  }),
  result: statusResult.extend({ fileName: z.string() }),
  run(target, input) {
    const call = target.protocol.maintenance.getDiagnostics(input);
    return startTask(target, "diagnostics", call, (answer) => {
      const status = statusOf(answer);
      const fileName = text(answer.fileName ?? answer.filename)?.slice(0, 255);
      if (!fileName) throw rejected("it has nothing to upload");
      return { status, fileName };
    });
  },
});

/** The plain calls of OCPP 1.6 have no status. "AcceptedCanceled" says that an earlier task was cancelled. */
function statusOf(answer: Fields): string {
  return answer.status === undefined ? "Accepted" : requireStatus(answer, ["Accepted", "AcceptedCanceled"]);
}

/** Stores the task as requested, unless the charger has already reported its progress. */
export async function startTask<Result>(
  target: Target,
  task: MaintenanceTask,
  call: Call,
  read: (answer: Fields) => Result,
): Promise<Result> {
  const { store, station, clock, changes } = target;
  const readProgress = async (db = store.db): Promise<string> =>
    JSON.stringify((await findProgress(db, station.id)).filter((progress) => progress.task === task));
  const before = await readProgress();
  const result = read((await send(target, call)).payload);
  await store.write(
    async ({ db }) => {
      if ((await readProgress(db)) !== before) return;
      await saveProgress(db, { stationId: station.id, task, status: "Requested", changedAtMs: clock.nowMs() });
    },
    { guard: guards.station(station.id) },
  );
  changes.publish({ type: "station", id: station.id });
  return result;
}
