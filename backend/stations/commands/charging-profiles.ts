import { z } from "zod";
import { findProfileFault, toWatts } from "../../domain/power/profile.ts";
import { readProfileRequest } from "../../ocpp/charging-profiles.ts";
import { Problem } from "../../platform/problem.ts";
import { findSupply } from "../../store/stations/charging-profiles.ts";
import { queueForStation } from "../power/calls.ts";
import { originOf, RESERVED_IDS } from "../power/generated-profiles.ts";
import { findProfilesInForce } from "../power/in-force.ts";
import { ocppProfileRequest } from "../power/ocpp-profile.ts";
import { adoptProfiles, clearProfiles, installProfile } from "../power/owner-profiles.ts";
import { profileSchema, profileView, scheduleSchema, scheduleView } from "../power/views.ts";
import { defineCommand, statusResult } from "./command.ts";
import { rejected, requireStatus, send } from "./send.ts";

const connectorId = z.int().min(0).max(1000);

export const setChargingProfile = defineCommand({
  name: "set-charging-profile",
  summary: "Set a charging profile, written as in OCPP 1.6 or 2.x",
  input: ocppProfileRequest,
  result: statusResult,
  idempotent: true,
  async run(target, input) {
    const profile = readProfileRequest(input);
    const reserved = `The ids ${RESERVED_IDS.first} to ${RESERVED_IDS.last} are kept for limits and plans`;
    const fault = profile && (originOf(profile) === "profile" ? findProfileFault(profile) : reserved);
    if (!profile || fault) throw new Problem("invalid", "invalidRequest", `${fault ?? "The profile cannot be read"}.`);
    await queueForStation(target, () => installProfile(target, profile));
    return { status: "Accepted" };
  },
});

export const clearChargingProfiles = defineCommand({
  name: "clear-charging-profiles",
  summary: "Clear one charging profile, those that match, or all",
  input: z
    .strictObject({
      profileId: z.int32().min(0),
      connectorId,
      purpose: z.enum(["stationMax", "default", "session"]),
      stackLevel: z.int32().min(0),
    })
    .partial()
    .refine(
      ({ profileId, ...rest }) => profileId === undefined || Object.keys(rest).length === 0,
      "give a profileId or criteria, not both",
    ),
  result: statusResult,
  idempotent: true,
  run: (target, { profileId, ...criteria }) =>
    queueForStation(target, async () => {
      const filter = profileId === undefined ? criteria : { id: profileId };
      if (target.protocol.smartCharging.canClearAll || Object.keys(filter).length > 0)
        return clearProfiles(target, filter);
      const statuses = [];
      for (const purpose of ["session", "default", "stationMax"] as const) {
        statuses.push((await clearProfiles(target, { purpose })).status);
      }
      return { status: statuses.includes("Accepted") ? "Accepted" : "Unknown" };
    }),
});

export const listChargingProfiles = defineCommand({
  name: "list-charging-profiles",
  summary: "List the charging profiles in force",
  readOnly: true,
  input: z.strictObject({}),
  result: z.object({
    source: z.enum(["charger", "record"]).describe("OCPP 1.6 cannot list them, so there they are those that we sent"),
    profiles: z.array(profileSchema),
  }),
  idempotent: true,
  async run(target) {
    const { profileReport } = target.protocol.smartCharging;
    if (profileReport) await queueForStation(target, () => adoptProfiles(target, profileReport));
    const profiles = (await findProfilesInForce(target.store.db, target.station.id)).map(profileView);
    return { source: profileReport ? ("charger" as const) : ("record" as const), profiles };
  },
});

export const getCompositeSchedule = defineCommand({
  name: "get-composite-schedule",
  summary: "Ask the charger what all its profiles and its own limits add up to",
  readOnly: true,
  input: z.strictObject({
    connectorId: connectorId.default(0).describe("0 for the whole station"),
    durationSeconds: z.int().min(1).max(604_800).default(86_400),
  }),
  result: z.object({ periods: scheduleSchema, to: z.iso.datetime() }),
  idempotent: true,
  async run(target, { connectorId, durationSeconds }) {
    const { getComposite, readComposite } = target.protocol.smartCharging;
    const { payload } = await send(target, getComposite(connectorId, durationSeconds));
    requireStatus(payload);
    const schedule = readComposite(payload);
    if (!schedule) throw rejected("it accepted, and sent no schedule");
    const { phases, voltageV } = await findSupply(target.store.db, target.station.id);
    const startMs = schedule.startMs ?? target.clock.nowMs();
    const periods = schedule.periods.map((period) => ({
      fromMs: startMs + period.startSeconds * 1000,
      powerW: toWatts(period.limit, schedule.unit, { phases: period.phases ?? phases, voltageV }),
    }));
    const to = new Date(startMs + (schedule.durationSeconds ?? durationSeconds) * 1000).toISOString();
    return { periods: scheduleView(periods.sort((a, b) => a.fromMs - b.fromMs)), to };
  },
});
