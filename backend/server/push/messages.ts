import type { Services } from "../../api/services.ts";
import type { PushKind } from "../../domain/access/push-kinds.ts";
import { idleFeesBeginAtMs } from "../../domain/metering/idle-fees.ts";
import { type Currency, formatValue } from "../../domain/pricing/currency.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import { MINUTE_MS } from "../../domain/time/units.ts";
import type { Composed } from "../../notifications/push/sender.ts";
import { observe } from "../../sessions/lifecycle/observe.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import type { NoticeKey } from "../../store/notifications/push-notices.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import { findRequest } from "../../store/stations/admission-requests.ts";
import { findConnectors, findStation, type Station } from "../../store/stations/stations.ts";
import { findPlan } from "../../store/vehicles/plans.ts";

type Composer = (services: Services, subjectId: string) => Promise<Composed>;

/** Time to walk back to the car. */
const IDLE_WARNING_MS = 10 * MINUTE_MS;
const IDLE_CHECK_MS = MINUTE_MS;

const CUT_OFFS: Record<string, string> = {
  budget: "It had nearly used what it may spend.",
  expiry: "Its session was about to expire.",
  funding: "Its payment did not go through.",
  owner: "The station's owner stopped it.",
  operator: "The operator stopped it.",
};
const SHORTFALLS = {
  deadline: "There is too little time.",
  siteLimit: "Other vehicles need the site's power too.",
  budget: "The session may not spend enough.",
};

const kwh = (energyWh: number): string => `${(energyWh / 1000).toFixed(1)} kWh`;

function money(amount: bigint, currency: Currency): string {
  return `${formatValue(amount, currency).replace(/(\.\d{4})\d+/, "$1")} ${currency.code}`;
}

/** The query makes the portal act for that owner, if the reader is on their staff. */
function ownersPath(path: string, owner: string | null): string {
  return `/owner/${path}?owner=${owner}`;
}

function forDriver({ id, driver }: Session, title: string, body: string): Composed {
  return { title, body, path: `/sessions/${id}`, audience: { recipients: [driver, id] } };
}

function forOwner({ id, owner }: Station, title: string, body: string): Composed {
  return { title, body, path: ownersPath(`stations/${encodeURIComponent(id)}`, owner), audience: { owner } };
}

const COMPOSERS: Record<PushKind, Composer> = {
  async chargeEnded({ store, currency }, id) {
    const session = await findSession(store.db, id);
    if (!session) return undefined;
    const { stationName, usage, cost, control, status, startedAtMs, cancelReason } = session;
    const reason = control.stop?.reason ?? "";
    if (startedAtMs === null) {
      const body = `${cancelReason ?? ""} It has cost you nothing.`.trim();
      return reason === "driver" ? undefined : forDriver(session, `Your charge at ${stationName} did not start`, body);
    }
    const figures = `${kwh(usage.energyWh)} for ${money(cost, currency)}${status === "held" ? ", once its readings are checked" : ""}.`;
    const cutOff = CUT_OFFS[reason];
    const title = `Your charge at ${stationName} ${cutOff ? "was cut off" : "has ended"}`;
    return forDriver(session, title, cutOff ? `${cutOff} ${figures}` : figures);
  },

  /** Nothing tells of a pause but the readings, so it looks again for as long as the session runs. */
  async idleFees({ store: { db }, clock, currency }, id) {
    const session = await findSession(db, id);
    if (!session || session.endedAtMs !== null || !["authorizing", "starting", "charging"].includes(session.status))
      return undefined;
    const { idlePerMinute } = await getTariff(db, session.tariffId);
    if (idlePerMinute === 0n) return undefined;
    const nowMs = clock.nowMs();
    const observed = await observe(db, session, nowMs);
    const leftMs = (observed ? idleFeesBeginAtMs(observed.metered, observed.context, nowMs) : Infinity) - nowMs;
    if (leftMs > IDLE_WARNING_MS) return { againAtMs: nowMs + IDLE_CHECK_MS };
    const title = leftMs > 0 ? `Idle fees begin in ${Math.ceil(leftMs / MINUTE_MS)} min` : "Idle fees have begun";
    const body = `Your car has stopped charging at ${session.stationName}. Staying plugged in costs ${money(idlePerMinute, currency)} a minute.`;
    return forDriver(session, title, body);
  },

  async planLate({ store: { db } }, id) {
    const [session, plan] = [await findSession(db, id), await findPlan(db, id)];
    if (!session || session.endedAtMs !== null || !plan?.shortfall || !plan.goal) return undefined;
    const { cause, missingWh } = plan.shortfall;
    return {
      title: `${session.vehicleName} will miss its deadline`,
      body: `It will be ${kwh(missingWh)} short of ${plan.goal.targetPercent}%. ${SHORTFALLS[cause]}`,
      path: `/vehicles/${session.vehicleId}`,
      audience: { recipients: [session.driver] },
    };
  },

  async chargerOffline({ store, chargers }, id) {
    const station = await findStation(store.db, id);
    if (!station || isArchived(station) || chargers.isOnline(id)) return undefined;
    return forOwner(
      station,
      `${station.name} is offline`,
      "No driver can start a charge there. Check its power and its connection.",
    );
  },

  async chargerFaulted({ store: { db } }, id) {
    const station = await findStation(db, id);
    const faulted = (await findConnectors(db, id)).filter(({ status }) => status === "faulted");
    if (!station || isArchived(station) || faulted.length === 0) return undefined;
    const places = faulted.map(({ connectorId }) =>
      connectorId > 0 ? `connector ${connectorId}` : "the whole charger",
    );
    return forOwner(station, `${station.name} has a fault`, `It reports one on ${places.slice(0, 4).join(" and ")}.`);
  },

  async sessionHeld({ store }, id) {
    const session = await findSession(store.db, id);
    if (session?.status !== "held") return undefined;
    return {
      title: `A session at ${session.stationName} is held`,
      body: "Its readings are in doubt. Tell the operator what you know before it settles.",
      path: ownersPath(`sessions/${id}`, session.owner),
      audience: { owner: session.owner },
    };
  },

  async admission({ store }, subjectId) {
    const [id = "", status] = subjectId.split(" ");
    const request = await findRequest(store.db, id);
    if (!request || request.status !== status || request.status === "pending") return undefined;
    const { name, owner, reason } = request;
    const [title, body] = {
      admitted: [`${name} is admitted`, "Connect its charger, and drivers can use it."],
      declined: [`${name} was declined`, reason ?? ""],
      taken: [`${name} was not admitted`, "Its id has gone to another wallet. Ask again with another."],
    }[request.status] as [string, string];
    return { title, body, path: ownersPath(`add/${id}`, owner), audience: { recipients: [owner] } };
  },
};

/** From what is true now, so that nobody is told of something that is over. */
export function composeNotice(services: Services, { kind, subjectId }: NoticeKey): Promise<Composed> {
  return COMPOSERS[kind](services, subjectId);
}
