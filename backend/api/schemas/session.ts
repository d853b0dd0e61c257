import { z } from "zod";
import { fundingOf, SESSION_STATUSES, type Session, shortfallOf } from "../../domain/sessions/session.ts";
import { addressText, amountText, hexText, instant, iso, page, pageQuery, stationId, timeText } from "./common.ts";
import { usageSchema } from "./tariff.ts";

export const sessionSchema = z.object({
  id: z.string(),
  key: hexText.nullable().meta({ description: "The contract's `sessionId`" }),
  status: z.enum(SESSION_STATUSES),
  funding: z
    .enum(["prepayment", "deposit", "owner", "none"])
    .meta({ description: "`owner` is a free charge that the owner allowed" }),
  driver: addressText.nullable(),
  owner: addressText.nullable(),
  stationId: z.string().nullable(),
  stationName: z.string().nullable(),
  connectorId: z.int(),
  reference: z.string().nullable().meta({ description: "What the owner called the start that began it" }),
  tariffId: z.int(),
  budget: amountText.meta({ description: "The most that it can cost: the prepayment, or a part of the deposit" }),
  ...usageSchema.shape,
  powerW: z.number().nullable(),
  stateOfChargePercent: z.number().nullable(),
  cost: amountText.meta({ description: "Running until the session is settled, and from then on the chain's" }),
  refund: amountText.nullable(),
  shortfall: amountText.nullable(),
  driverReward: amountText.nullable(),
  stationReward: amountText.nullable(),
  stopReason: z.string().nullable().meta({ description: "Why the charger was told to stop, if it was" }),
  cancelReason: z.string().nullable(),
  holdReasons: z.array(z.object({ code: z.string(), detail: z.string() })),
  heldUntil: timeText.nullable().meta({ description: "When a held session settles at its present figures" }),
  createdAt: timeText,
  startedAt: timeText.nullable(),
  endedAt: timeText.nullable(),
  expiresAt: timeText.nullable(),
  startTransactionHash: hexText.nullable(),
  endTransactionHash: hexText.nullable(),
});

export type SessionView = z.input<typeof sessionSchema>;

/** Only its driver sees which vehicle it was. */
export const driversSessionSchema = sessionSchema.extend({
  vehicleId: z.string().nullable(),
  vehicleName: z.string().nullable().meta({ description: "It outlives the vehicle" }),
});

export type DriversSessionView = z.input<typeof driversSessionSchema>;

export const sessionPage = page(sessionSchema);

export const sessionFilter = z.object({
  stationId: stationId.optional(),
  status: z.enum(SESSION_STATUSES).optional(),
  from: instant.optional().meta({ description: "Created at or after this time" }),
  to: instant.optional().meta({ description: "Created before this time" }),
});

export const sessionQuery = pageQuery.extend({
  ...sessionFilter.shape,
  sort: z.enum(["createdAt", "energyWh", "cost"]).default("createdAt"),
  order: z.enum(["asc", "desc"]).default("desc"),
});

export function sessionView(session: Session): SessionView {
  const { id, key, status, driver, owner, stationId, connectorId, tariffId, bill } = session;
  return {
    id,
    key,
    status,
    driver,
    owner,
    stationId,
    connectorId,
    tariffId,
    funding: fundingOf(session),
    stationName: session.stationName,
    reference: session.reference,
    budget: String(session.budget),
    ...session.usage,
    powerW: session.powerW,
    stateOfChargePercent: session.stateOfChargePercent,
    cost: String(session.cost),
    refund: bill && String(bill.refund),
    shortfall: shortfallOf(session)?.toString() ?? null,
    driverReward: bill && String(bill.driverReward),
    stationReward: bill && String(bill.stationReward),
    stopReason: session.control.stop?.reason ?? null,
    cancelReason: session.cancelReason,
    holdReasons: session.holdReasons,
    heldUntil: status === "held" ? iso(session.dueAtMs) : null,
    createdAt: iso(session.createdAtMs),
    startedAt: iso(session.startedAtMs),
    endedAt: iso(session.endedAtMs),
    expiresAt: iso(session.expiresAtMs),
    startTransactionHash: session.startTransactionHash,
    endTransactionHash: session.endTransactionHash,
  };
}

export function driversSessionView(session: Session): DriversSessionView {
  return { ...sessionView(session), vehicleId: session.vehicleId, vehicleName: session.vehicleName };
}
