import { z } from "zod";
import { getStation } from "../../../stations/settings.ts";
import { findLocalList } from "../../../store/sessions/passes.ts";
import { findConfigurationChanges } from "../../../store/stations/configuration-changes.ts";
import { findProgress } from "../../../store/stations/progress.ts";
import { route } from "../../route.ts";
import { byStationId, iso, timeText } from "../../schemas/common.ts";
import { requireStationOwner } from "./stations.ts";

const progress = z
  .object({ status: z.string().describe("Requested, and then the charger's own word"), changedAt: timeText })
  .nullable();

const controlSchema = z.object({
  firmware: progress,
  diagnostics: progress,
  needsRestart: z.boolean().describe("A change of configuration waits for a restart"),
  showsPrice: z.boolean(),
  localList: z.array(z.object({ token: z.string(), blocked: z.boolean(), expiresAt: timeText.optional() })),
});

export type ControlView = z.input<typeof controlSchema>;

export const controlRoute = route({
  method: "get",
  path: "/api/owner/stations/{id}/control",
  summary: "What commands have left at a station, and how its firmware update and its upload stand",
  access: "token",
  params: byStationId,
  reply: controlSchema,
  changesWith: (change, { id }) => change.type === "station" && change.id === id,
  handle: async (services, { caller, params: { id } }) => {
    await requireStationOwner(services, caller, id);
    const { db } = services.store;
    const station = await getStation(db, id);
    const tasks = await findProgress(db, id);
    const progressOf = (task: string): z.input<typeof progress> => {
      const found = tasks.find((one) => one.task === task);
      return found ? { status: found.status, changedAt: iso(found.changedAtMs) } : null;
    };
    return {
      firmware: progressOf("firmware"),
      diagnostics: progressOf("diagnostics"),
      needsRestart: (await findConfigurationChanges(db, id)).some(({ needsRestart }) => needsRestart === 1),
      showsPrice: station.ocppVersion !== "1.6" && !station.hidesPrice,
      localList: (await findLocalList(db, station)).map(({ token, blocked, expiresAtMs }) => ({
        token,
        blocked: blocked === 1,
        expiresAt: iso(expiresAtMs) ?? undefined,
      })),
    };
  },
});
