import { z } from "zod";
import { hasOffPeakWindow, type Tariff } from "../../domain/pricing/tariff.ts";
import { line } from "../../platform/line.ts";
import { findTariffId } from "../../store/chain/tariffs.ts";
import type { Db } from "../../store/schema.ts";
import { fromJson } from "../../store/sql/json.ts";
import { type AdmissionRequest, countRequests } from "../../store/stations/admission-requests.ts";
import { REQUEST_STATUSES } from "../../store/tables/stations.ts";
import { addressText, hexText, iso, pageQuery, stationId, timeText, timeZone, uint, wire } from "./common.ts";
import { tariffSchema } from "./tariff.ts";

const price = uint(80).prefault("0");
const minuteOfDay = z.int().min(0).max(1439).default(0);

export const tariffRequest = z
  .strictObject({
    startFee: price,
    perKwh: price,
    offPeakPerKwh: price,
    perMinute: price,
    idlePerMinute: price,
    idleGraceSeconds: z.uint32().default(0),
    offPeakStartMinute: minuteOfDay,
    offPeakEndMinute: minuteOfDay,
    timeZone: z.union([z.literal(""), timeZone]).default(""),
  })
  .refine((tariff) => !hasOffPeakWindow(tariff) || tariff.timeZone, "an off-peak window needs a timeZone")
  .meta({ description: "What is left out is 0" });

export const newAdmission = z.strictObject({
  stationId,
  name: line(100),
  ratedPowerW: z
    .int()
    .min(1)
    .max(2 ** 24 - 1),
  timeZone,
  tariff: tariffRequest,
  contact: line(200).nullable().default(null).meta({ description: "How the registrar can reach you" }),
});

export const admissionQuery = pageQuery.extend({
  status: z.enum(REQUEST_STATUSES).optional(),
  search: line(100).optional(),
});

export const admissionSchema = z.object({
  id: z.string(),
  status: z.enum(REQUEST_STATUSES).meta({ description: "`taken`: the id was admitted for another wallet" }),
  owner: addressText,
  stationId: z.string(),
  stationKey: hexText,
  name: z.string(),
  ratedPowerW: z.int(),
  timeZone: z.string(),
  tariff: tariffSchema.omit({ id: true }),
  contact: z.string().nullable(),
  reason: z.string().nullable().meta({ description: "Why it was declined" }),
  createdAt: timeText,
  decidedAt: timeText.nullable(),
});

/** What only the registrar sees. */
export const reviewedAdmissionSchema = admissionSchema.extend({
  tariffId: z.int().nullable().meta({ description: "An equal tariff on the chain. With none, create it first" }),
  rivals: z.int().meta({ description: "How many other wallets are waiting for this id" }),
});

export type AdmissionView = z.input<typeof admissionSchema>;
export type ReviewedAdmissionView = z.input<typeof reviewedAdmissionSchema>;

export function admissionView({ tariff, createdAtMs, decidedAtMs, ...plain }: AdmissionRequest): AdmissionView {
  return { ...plain, tariff: wire(fromJson<Tariff>(tariff)), createdAt: iso(createdAtMs), decidedAt: iso(decidedAtMs) };
}

export async function reviewedAdmissionView(db: Db, request: AdmissionRequest): Promise<ReviewedAdmissionView> {
  const waiting = await countRequests(db, "stationKey", request.stationKey, ["pending"]);
  return {
    ...admissionView(request),
    tariffId: await findTariffId(db, fromJson<Tariff>(request.tariff)),
    rivals: request.status === "pending" ? waiting - 1 : waiting,
  };
}
