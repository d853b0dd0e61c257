import { z } from "zod";

/* A profile as OCPP itself writes it, so that the examples in a charger's manual can be pasted. */

/** Manuals often put a number in quotes. */
function wholeNumber(min: number, max = 2 ** 31 - 1): z.ZodType<number> {
  const unquote = (value: unknown): unknown =>
    typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(unquote, z.int().min(min).max(max));
}

const time = z.iso.datetime({ offset: true }).optional();
const rate = z.number().min(0).max(1e8).multipleOf(0.1);

const schedule = {
  startSchedule: time,
  duration: wholeNumber(1).optional(),
  chargingRateUnit: z.enum(["W", "A"]),
  minChargingRate: rate.optional(),
  chargingSchedulePeriod: z
    .array(
      z.strictObject({
        startPeriod: wholeNumber(0),
        limit: rate,
        numberPhases: wholeNumber(1, 3).optional(),
        phaseToUse: wholeNumber(1, 3).optional(),
      }),
    )
    .min(1)
    .max(1024),
};

const terms = {
  stackLevel: wholeNumber(0, 1000),
  chargingProfilePurpose: z.enum([
    "ChargePointMaxProfile",
    "ChargingStationMaxProfile",
    "TxDefaultProfile",
    "TxProfile",
  ]),
  chargingProfileKind: z.enum(["Absolute", "Recurring", "Relative"]),
  recurrencyKind: z.enum(["Daily", "Weekly"]).optional(),
  validFrom: time,
  validTo: time,
};

export const ocppProfileRequest = z
  .strictObject({
    connectorId: wholeNumber(0, 1000),
    csChargingProfiles: z.strictObject({
      chargingProfileId: wholeNumber(0),
      transactionId: wholeNumber(0).optional(),
      ...terms,
      chargingSchedule: z.strictObject(schedule),
    }),
    evseId: wholeNumber(0, 1000),
    chargingProfile: z.strictObject({
      id: wholeNumber(0),
      transactionId: z.string().min(1).max(36).optional(),
      ...terms,
      chargingSchedule: z.array(z.strictObject({ id: wholeNumber(0), ...schedule })).length(1),
    }),
  })
  .partial()
  .refine(
    (request) =>
      ["connectorId,csChargingProfiles", "chargingProfile,evseId"].includes(Object.keys(request).sort().join()),
    "give connectorId and csChargingProfiles as in OCPP 1.6, or evseId and chargingProfile as in 2.x",
  )
  .refine(({ csChargingProfiles, chargingProfile = csChargingProfiles }) => {
    return chargingProfile?.chargingProfileKind !== "Recurring" || chargingProfile.recurrencyKind !== undefined;
  }, "a Recurring profile needs a recurrencyKind");
