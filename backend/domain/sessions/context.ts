import type { MeteringContext } from "../metering/types.ts";
import { FREE_TARIFF } from "../pricing/tariff.ts";
import { DAY_MS } from "../time/units.ts";
import { calledOffAtMs } from "./control.ts";
import type { Session } from "./session.ts";

/** A charger that was offline may report an unfunded session this long after it began. */
const UNFUNDED_BACKLOG_MS = 7 * DAY_MS;

/** What a session's times and registers are judged by. A bill also needs its tariff and its pauses. */
export function unpricedContext(session: Session): MeteringContext {
  const { ratedPowerW, timeZone, control, authorizedAtMs, createdAtMs } = session;
  const isFunded = session.funding !== "none";
  return {
    authorizedAtMs: control.meteredFromMs ?? authorizedAtMs ?? createdAtMs - UNFUNDED_BACKLOG_MS,
    ratedPowerW,
    timeZone,
    tariff: FREE_TARIFF,
    calledOffAtMs: isFunded ? calledOffAtMs(control) : undefined,
    heldBackSinceMs: isFunded ? (control.heldBackSinceMs ?? undefined) : undefined,
    forgotten: control.forgotten ?? undefined,
  };
}
