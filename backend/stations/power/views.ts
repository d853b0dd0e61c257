import { z } from "zod";
import { KINDS, PURPOSES } from "../../domain/power/profile.ts";
import type { Period } from "../../domain/power/schedule.ts";
import type { StoredProfile } from "../../store/stations/charging-profiles.ts";
import { originOf } from "./generated-profiles.ts";

const time = z.iso.datetime();

export const unitSchema = z.enum(["W", "A"]);

export const supplySchema = z.object({
  phases: z.int().min(1).max(3),
  voltageV: z.int().min(100).max(1000).describe("From phase to neutral"),
});

export const scheduleSchema = z.array(z.object({ from: time, powerW: z.number() }));

export const profileSchema = z.object({
  id: z.int(),
  origin: z.enum(["limit", "profile", "plan"]).describe("Made from a limit, sent whole, or made from a session's plan"),
  connectorId: z.int(),
  sessionId: z.string().nullable(),
  purpose: z.enum(PURPOSES),
  stackLevel: z.int(),
  kind: z.enum(KINDS),
  startsAt: time.nullable(),
  durationSeconds: z.int().nullable(),
  validFrom: time.nullable(),
  validTo: time.nullable(),
  unit: unitSchema,
  periods: z.array(z.object({ startSeconds: z.int(), limit: z.number(), phases: z.int().optional() })),
  setAt: time,
});

export type ProfileView = z.infer<typeof profileSchema>;

export function profileView({ profile, sessionId, setAtMs }: StoredProfile): ProfileView {
  const { id, connectorId, purpose, stackLevel, kind, unit, periods, durationSeconds = null } = profile;
  const iso = (atMs?: number): string | null => (atMs === undefined ? null : new Date(atMs).toISOString());
  return {
    id,
    origin: originOf(profile),
    connectorId,
    sessionId,
    purpose,
    stackLevel,
    kind,
    durationSeconds,
    unit,
    startsAt: iso(profile.startMs),
    validFrom: iso(profile.validFromMs),
    validTo: iso(profile.validToMs),
    periods: periods.map(({ startSeconds, limit, phases }) => ({ startSeconds, limit, phases })),
    setAt: new Date(setAtMs).toISOString(),
  };
}

export function scheduleView(schedule: Period[]): z.infer<typeof scheduleSchema> {
  return schedule.map(({ fromMs, powerW }) => ({ from: new Date(fromMs).toISOString(), powerW }));
}
