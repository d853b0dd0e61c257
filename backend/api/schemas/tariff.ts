import { z } from "zod";
import { amountText } from "./common.ts";

export const tariffSchema = z.object({
  id: z.int(),
  startFee: amountText,
  perKwh: amountText,
  offPeakPerKwh: amountText,
  perMinute: amountText,
  idlePerMinute: amountText,
  idleGraceSeconds: z.int(),
  offPeakStartMinute: z.int(),
  offPeakEndMinute: z.int(),
  timeZone: z.string(),
});

export type TariffView = z.input<typeof tariffSchema>;

export const usageSchema = z.object({
  energyWh: z.uint32(),
  offPeakWh: z.uint32(),
  chargingSeconds: z.uint32(),
  idleSeconds: z.uint32(),
});
