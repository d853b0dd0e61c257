import { z } from "zod";
import { BUCKETS, dateAt } from "../../../domain/time/calendar.ts";
import { type RevenuePeriod, reportRevenue } from "../../../stations/revenue-report.ts";
import { getProfile } from "../../../store/accounts/profiles.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { amountText, iso, readerTimeZone, stationId, timeText } from "../../schemas/common.ts";

const DEFAULT_COUNT = { day: 30, week: 12, month: 12 };

const periodSchema = z.object({
  firstDate: z.iso.date(),
  from: timeText,
  to: timeText,
  sessions: z.int(),
  energyWh: z.int(),
  revenue: amountText,
});

const percent = z.number().nullable().meta({ description: "From `previous` to `total`. Null if the first is zero" });

const revenueSchema = z.object({
  timeZone: z.string(),
  buckets: z.array(periodSchema),
  total: periodSchema,
  previous: periodSchema.meta({ description: "As many buckets before, cut to as much of `total` as has passed" }),
  trend: z.object({ energyPercent: percent, revenuePercent: percent }),
});

export type RevenueView = z.input<typeof revenueSchema>;

function periodView({ fromMs, toMs, revenue, ...plain }: RevenuePeriod): z.input<typeof periodSchema> {
  return { ...plain, from: iso(fromMs), to: iso(toMs), revenue: String(revenue) };
}

export const revenueRoute = route({
  method: "get",
  path: "/api/owner/revenue",
  summary: "Energy and revenue of the signed-in owner's settled sessions, by the day, week or month of their creation",
  access: "wallet",
  query: z.object({
    stationId: stationId.optional(),
    bucket: z.enum(BUCKETS).default("day"),
    count: z.coerce.number().int().min(1).max(92).optional().meta({ description: "30 days, or 12 weeks or months" }),
    lastDate: z.iso
      .date()
      .regex(/^2\d{3}/, "must be in the years 2000 to 2999")
      .optional()
      .meta({ description: "A date in the last bucket. Today by default" }),
    timeZone: readerTimeZone,
  }),
  reply: revenueSchema,
  handle: async ({ store: { db }, clock }, { caller, query }) => {
    const owner = walletOf(caller);
    const nowMs = clock.nowMs();
    const timeZone = query.timeZone ?? (await getProfile(db, owner)).timeZone ?? "UTC";
    const { count = DEFAULT_COUNT[query.bucket], lastDate = dateAt(nowMs, timeZone) } = query;
    const { buckets, total, previous, trend } = await reportRevenue(
      db,
      { ...query, owner, count, lastDate, timeZone },
      nowMs,
    );
    return {
      timeZone,
      buckets: buckets.map(periodView),
      total: periodView(total),
      previous: periodView(previous),
      trend,
    };
  },
});
