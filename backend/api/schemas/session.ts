import { z } from "zod";
import { fundingOf, SESSION_STATUSES, type Session, shortfallOf } from "../../domain/sessions/session.ts";
import type { Chargers } from "../../ocpp/events.ts";
import { line } from "../../platform/line.ts";
import type { Page } from "../../store/sql/paging.ts";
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
  decision: z
    .object({
      action: z.enum(["accept", "change", "waive"]),
      by: z.enum(["operator", "timeout"]),
      at: timeText,
      note: z.string().nullable(),
    })
    .nullable()
    .meta({ description: "How its hold was resolved" }),
  outOfReach: z
    .boolean()
    .meta({ description: "It is under way and its charger is offline, so its figures are the last that came" }),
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
  card: line(80).optional().meta({ description: "The whole number of the card or vehicle that began it" }),
  free: z.stringbool().optional().meta({ description: "Whether the station's owner let it charge for free" }),
  from: instant.optional().meta({ description: "Created at or after this time" }),
  to: instant.optional().meta({ description: "Created before this time" }),
});

export const sessionQuery = pageQuery.extend({
  ...sessionFilter.shape,
  sort: z.enum(["createdAt", "energyWh", "cost"]).default("createdAt"),
  order: z.enum(["asc", "desc"]).default("desc"),
});

type Reach = { chargers: Pick<Chargers, "isOnline"> };

export function sessionView({ chargers }: Reach, session: Session): SessionView {
  const { id, key, status, driver, owner, stationId, connectorId, tariffId, bill, decision } = session;
  const isUnderWay = session.endedAtMs === null && ["starting", "charging", "unfunded"].includes(status);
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
    decision: decision && {
      action: decision.action,
      by: decision.by,
      at: iso(decision.atMs),
      note: decision.note ?? null,
    },
    outOfReach: isUnderWay && stationId !== null && !chargers.isOnline(stationId),
    createdAt: iso(session.createdAtMs),
    startedAt: iso(session.startedAtMs),
    endedAt: iso(session.endedAtMs),
    expiresAt: iso(session.expiresAtMs),
    startTransactionHash: session.startTransactionHash,
    endTransactionHash: session.endTransactionHash,
  };
}

export function driversSessionView(reach: Reach, session: Session): DriversSessionView {
  return { ...sessionView(reach, session), vehicleId: session.vehicleId, vehicleName: session.vehicleName };
}

export function sessionViews(reach: Reach, { items, hasMore }: Page<Session>): Page<SessionView> {
  return { items: items.map((session) => sessionView(reach, session)), hasMore };
}
