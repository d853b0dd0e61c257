import type { ScheduleRequest } from "../../backend/api/schemas/schedule.ts";
import { readTime } from "../../backend/domain/time/timestamp.ts";
import { nextTimeOfDayMs, toWallMs } from "../../backend/domain/time/wall-time.ts";
import type { ScheduleView } from "../../backend/sdk/index.ts";
import { moneyText } from "../format/money.ts";
import { readMoney } from "../ui/number-fields.tsx";

type Text = "vehicleId" | "rule" | "timeZone" | "arrival" | "departure" | "target" | "locationId";

/** What the form holds, for both kinds. */
export type ScheduleDraft = Record<Text | "start" | "stationId" | "connectorId" | "limit", string> & {
  kind: ScheduleView["kind"];
};

function fieldText(wallMs: number): string {
  return new Date(wallMs).toISOString().slice(0, 16);
}

/** One of a schedule's times, as its zone's clocks show it. */
export function wallText(time: string, timeZone: string): string {
  return fieldText(readTime(time, timeZone).wallMs);
}

/** For the coming night. */
export function blankDraft(nowMs: number, timeZone: string): ScheduleDraft {
  const next = (time: string, afterMs: number): string =>
    fieldText(toWallMs(nextTimeOfDayMs(time, timeZone, afterMs), timeZone));
  const leavesMs = nextTimeOfDayMs("07:00", timeZone, nowMs + 6 * 3600_000);
  return {
    kind: "stay",
    vehicleId: "",
    rule: "",
    timeZone,
    target: "80",
    locationId: "",
    arrival: next("18:00", leavesMs - 20 * 3600_000),
    departure: next("07:00", leavesMs - 1),
    start: next("23:00", nowMs),
    stationId: "",
    connectorId: "1",
    limit: "",
  };
}

export function draftOf(schedule: ScheduleView): Partial<ScheduleDraft> {
  const { kind, timeZone } = schedule;
  const shared = { kind, timeZone, vehicleId: schedule.vehicleId ?? "", rule: schedule.rule ?? "" };
  if (schedule.kind === "stay") {
    const times = { arrival: wallText(schedule.arrival, timeZone), departure: wallText(schedule.departure, timeZone) };
    return { ...shared, ...times, target: String(schedule.targetPercent), locationId: schedule.locationId ?? "" };
  }
  const place = { stationId: schedule.stationId, connectorId: String(schedule.connectorId) };
  return {
    ...shared,
    ...place,
    start: wallText(schedule.start, timeZone),
    limit: moneyText(schedule.spendingLimit),
  };
}

export function requestOf(draft: ScheduleDraft): ScheduleRequest {
  const { kind, vehicleId, timeZone, arrival, departure, start, stationId } = draft;
  const rule = draft.rule || null;
  if (kind === "stay") {
    const targetPercent = Number(draft.target);
    return { kind, timeZone, rule, vehicleId, arrival, departure, targetPercent, locationId: draft.locationId || null };
  }
  const connectorId = Number(draft.connectorId);
  const spendingLimit = String(readMoney(draft.limit) ?? 0n);
  return { kind, timeZone, rule, vehicleId: vehicleId || null, start, stationId, connectorId, spendingLimit };
}
