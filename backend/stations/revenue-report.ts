import type { Address } from "viem";
import { stationKey } from "../contract/ids.ts";
import { type Bucket, bucketStart, startOfDateMs } from "../domain/time/calendar.ts";
import type { Db } from "../store/schema.ts";
import { QUARTER_MS, type RevenueTotals, sumRevenue } from "../store/sessions/revenue.ts";

export interface ReportRequest {
  owner: Address;
  stationId?: string;
  bucket: Bucket;
  count: number;
  /** A date in the last bucket. */
  lastDate: string;
  timeZone: string;
}

export interface RevenuePeriod extends RevenueTotals {
  firstDate: string;
  fromMs: number;
  toMs: number;
}

/** What an owner's stations sold in each of `count` buckets, and in as many before them. */
export async function reportRevenue(db: Db, request: ReportRequest, nowMs: number) {
  const { owner, stationId, bucket, count, lastDate, timeZone } = request;
  const scope = { owner, stationKey: stationId === undefined ? undefined : stationKey(stationId) };

  async function period(firstStep: number, lastStep: number, maxLengthMs = Infinity): Promise<RevenuePeriod> {
    const firstDate = bucketStart(lastDate, bucket, firstStep);
    const fromMs = startOfDateMs(firstDate, timeZone);
    const toMs = Math.min(startOfDateMs(bucketStart(lastDate, bucket, lastStep + 1), timeZone), fromMs + maxLengthMs);
    return { firstDate, fromMs, toMs, ...(await sumRevenue(db, scope, fromMs, toMs)) };
  }

  const buckets: RevenuePeriod[] = [];
  for (let step = 1 - count; step <= 0; step++) buckets.push(await period(step, step));
  const total = await period(1 - count, 0);
  // A period that is still running is compared with the same length of the one before, not with all of it.
  const elapsedMs = nowMs < total.toMs ? Math.max(0, nowMs - total.fromMs) : Infinity;
  const previous = await period(1 - 2 * count, -count, Math.ceil(elapsedMs / QUARTER_MS) * QUARTER_MS);
  const trend = {
    energyPercent: changePercent(BigInt(previous.energyWh), BigInt(total.energyWh)),
    revenuePercent: changePercent(previous.revenue, total.revenue),
  };
  return { buckets, total, previous, trend };
}

function changePercent(before: bigint, now: bigint): number | null {
  return before === 0n ? null : Math.round((Number(now - before) / Number(before)) * 1000) / 10;
}
