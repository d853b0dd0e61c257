import { z } from "zod";
import { ALERT_SOURCES, type Alert } from "../domain/stations/alert.ts";

export const alertSchema = z.object({
  id: z.int(),
  stationId: z.string(),
  connectorId: z.int().describe("0 for the whole station"),
  source: z.enum(ALERT_SOURCES),
  code: z.string().describe("The charger's own, such as GroundFailure, or one of the server's"),
  summary: z.string(),
  detail: z.string().nullable(),
  count: z.int().describe("How often it was reported while it was open"),
  raisedAt: z.iso.datetime(),
  lastReportedAt: z.iso.datetime(),
  clearedAt: z.iso.datetime().nullable(),
});

export type AlertView = z.input<typeof alertSchema>;

export function alertView({ subject: _, raisedAtMs, lastReportedAtMs, clearedAtMs, ...alert }: Alert): AlertView {
  return {
    ...alert,
    raisedAt: new Date(raisedAtMs).toISOString(),
    lastReportedAt: new Date(lastReportedAtMs).toISOString(),
    clearedAt: clearedAtMs === null ? null : new Date(clearedAtMs).toISOString(),
  };
}
