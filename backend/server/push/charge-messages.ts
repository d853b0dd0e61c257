import type { Services } from "../../api/services.ts";
import { idleFeesBeginAtMs, isOwnPause } from "../../domain/metering/idle-fees.ts";
import { type Currency, formatValue } from "../../domain/pricing/currency.ts";
import { isAtStandstill } from "../../domain/sessions/control.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import type { Composed } from "../../notifications/push/sender.ts";
import { observe } from "../../sessions/lifecycle/observe.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { PushNotice } from "../../store/notifications/push-notices.ts";
import { findSession } from "../../store/sessions/sessions.ts";

/* What a driver is told of their charge. */

/** Time to walk back to the car. */
const IDLE_WARNING_MS = 10 * MINUTE_MS;
const CHECK_MS = MINUTE_MS;
/** A car pauses for less than this while it warms its battery or talks to the charger. */
const LASTING_PAUSE_MS = 5 * MINUTE_MS;
/** A full car that tops itself up has not charged again. */
const CHARGED_AGAIN_WH = 500;

const CUT_OFFS: Record<string, string> = {
  budget: "It had nearly used what it may spend.",
  expiry: "Its session was about to expire.",
  funding: "Its payment did not go through.",
  owner: "The station's owner stopped it.",
  operator: "The operator stopped it.",
};

export function kwh(energyWh: number): string {
  return `${(energyWh / 1000).toFixed(1)} kWh`;
}

function money(amount: bigint, currency: Currency): string {
  return `${formatValue(amount, currency).replace(/(\.\d{4})\d+/, "$1")} ${currency.code}`;
}

function isRunning({ endedAtMs, status }: Session): boolean {
  return endedAtMs === null && ["authorizing", "starting", "charging"].includes(status);
}

function isTold({ toldAtWh }: PushNotice, { usage }: Session): boolean {
  return toldAtWh !== null && usage.energyWh < toldAtWh + CHARGED_AGAIN_WH;
}

function forDriver(session: Session, title: string, body: string, nowMs: number): Composed {
  const { id, driver, usage } = session;
  const watch = isRunning(session) ? { againAtMs: nowMs + CHECK_MS, toldAtWh: usage.energyWh } : undefined;
  return { title, body, path: `/sessions/${id}`, audience: { recipients: [driver, id] }, watch };
}

/** Many chargers keep a transaction open until the car is unplugged, so the end of its energy is told too. */
export async function chargeEnded({ store: { db }, clock, currency }: Services, notice: PushNotice): Promise<Composed> {
  const session = await findSession(db, notice.subjectId);
  if (!session) return undefined;
  const nowMs = clock.nowMs();
  const { stationName, usage, cost, control, status, startedAtMs, cancelReason } = session;
  const reason = control.stop?.reason ?? "";
  const cutOff = CUT_OFFS[reason];
  const title = `Your charge at ${stationName} ${cutOff ? "was cut off" : "has ended"}`;
  const figures = `${cutOff ?? ""} ${kwh(usage.energyWh)} for ${money(cost, currency)}`.trim();

  if (!isRunning(session)) {
    if (startedAtMs !== null)
      return forDriver(
        session,
        title,
        `${figures}${status === "held" ? ", once its readings are checked" : ""}.`,
        nowMs,
      );
    const body = `${cancelReason ?? ""} It has cost you nothing.`.trim();
    return reason === "driver"
      ? undefined
      : forDriver(session, `Your charge at ${stationName} did not start`, body, nowMs);
  }

  const again = { againAtMs: nowMs + CHECK_MS };
  if (isTold(notice, session)) return again;
  if (isAtStandstill(control.outlet)) return forDriver(session, title, `${figures}. Unplug to end the session.`, nowMs);
  const observed = usage.energyWh > 0 ? await observe(db, session, nowMs) : undefined;
  if (!observed || !isOwnPause(observed.metered, observed.context, nowMs)) return again;
  const lastEnergy = observed.metered.readings.find(({ energyWh }) => energyWh >= usage.energyWh);
  if (nowMs < (lastEnergy?.atMs ?? Infinity) + LASTING_PAUSE_MS) return again;
  return forDriver(session, `Your car has stopped charging at ${stationName}`, `${figures} so far.`, nowMs);
}

export async function idleFees({ store: { db }, clock, currency }: Services, notice: PushNotice): Promise<Composed> {
  const session = await findSession(db, notice.subjectId);
  if (!session || !isRunning(session)) return undefined;
  const { idlePerMinute } = await getTariff(db, session.tariffId);
  if (idlePerMinute === 0n) return undefined;
  const nowMs = clock.nowMs();
  const observed = isTold(notice, session) ? undefined : await observe(db, session, nowMs);
  const leftMs = (observed ? idleFeesBeginAtMs(observed.metered, observed.context, nowMs) : Infinity) - nowMs;
  if (leftMs > IDLE_WARNING_MS) return { againAtMs: nowMs + CHECK_MS };
  const title = leftMs > 0 ? `Idle fees begin in ${Math.ceil(leftMs / MINUTE_MS)} min` : "Idle fees have begun";
  const body = `Your car has stopped charging at ${session.stationName}. Staying plugged in costs ${money(idlePerMinute, currency)} a minute.`;
  return forDriver(session, title, body, nowMs);
}
