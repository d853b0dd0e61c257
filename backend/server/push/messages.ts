import type { Services } from "../../api/services.ts";
import type { PushKind } from "../../domain/access/push-kinds.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import type { Composed } from "../../notifications/push/sender.ts";
import type { PushNotice } from "../../store/notifications/push-notices.ts";
import { findSession } from "../../store/sessions/sessions.ts";
import { findRequest } from "../../store/stations/admission-requests.ts";
import { findConnectors, findStation, type Station } from "../../store/stations/stations.ts";
import { findPlan } from "../../store/vehicles/plans.ts";
import { chargeEnded, idleFees, kwh } from "./charge-messages.ts";

type Composer = (services: Services, notice: PushNotice) => Promise<Composed>;

const SHORTFALLS = {
  deadline: "There is too little time.",
  siteLimit: "Other vehicles need the site's power too.",
  budget: "The session may not spend enough.",
  pause: "A limit will pause it, and it cannot resume.",
};

/** The query makes the portal act for that owner, if the reader is on their staff. */
function ownersPath(path: string, owner: string | null): string {
  return `/owner/${path}?owner=${owner}`;
}

function forOwner({ id, owner }: Station, title: string, body: string): Composed {
  return { title, body, path: ownersPath(`stations/${encodeURIComponent(id)}`, owner), audience: { owner } };
}

const COMPOSERS: Record<PushKind, Composer> = {
  chargeEnded,
  idleFees,

  async planLate({ store: { db } }, { subjectId: id }) {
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

  async chargerOffline({ store, chargers }, { subjectId: id }) {
    const station = await findStation(store.db, id);
    if (!station || isArchived(station) || chargers.isOnline(id)) return undefined;
    return forOwner(
      station,
      `${station.name} is offline`,
      "No driver can start a charge there. Check its power and its connection.",
    );
  },

  async chargerFaulted({ store: { db } }, { subjectId: id }) {
    const station = await findStation(db, id);
    const faulted = (await findConnectors(db, id)).filter(({ status }) => status === "faulted");
    if (!station || isArchived(station) || faulted.length === 0) return undefined;
    const places = faulted.map(({ connectorId }) =>
      connectorId > 0 ? `connector ${connectorId}` : "the whole charger",
    );
    return forOwner(station, `${station.name} has a fault`, `It reports one on ${places.slice(0, 4).join(" and ")}.`);
  },

  async sessionHeld({ store }, { subjectId: id }) {
    const session = await findSession(store.db, id);
    if (session?.status !== "held") return undefined;
    return {
      title: `A session at ${session.stationName} is held`,
      body: "Its readings are in doubt. Tell the operator what you know before it settles.",
      path: ownersPath(`sessions/${id}`, session.owner),
      audience: { owner: session.owner },
    };
  },

  async admission({ store }, { subjectId }) {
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
export function composeNotice(services: Services, notice: PushNotice): Promise<Composed> {
  return COMPOSERS[notice.kind](services, notice);
}
