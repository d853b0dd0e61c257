import { randomUUID } from "node:crypto";
import type { Address } from "viem";
import { findRegistrar } from "../accounts/roles.ts";
import type { ChainEvent } from "../contract/events.ts";
import { stationKey } from "../contract/ids.ts";
import type { Tariff } from "../domain/pricing/tariff.ts";
import { queueNotice } from "../notifications/push/queue.ts";
import { Problem } from "../platform/problem.ts";
import { findAdmission } from "../store/chain/admissions.ts";
import { tariffText } from "../store/chain/tariffs.ts";
import { guards } from "../store/guards.ts";
import {
  type AdmissionRequest,
  countRequests,
  deleteRequest,
  findRequest,
  findStationRequests,
  insertRequest,
  updateRequest,
} from "../store/stations/admission-requests.ts";
import { deleteForeignSettings, findStation, insertStation } from "../store/stations/stations.ts";
import type { Tx } from "../store/store.ts";
import type { StationsContext } from "./context.ts";
import { BLANK_SETTINGS } from "./settings.ts";

/*
 * A request reserves nothing: any number of wallets may ask for one id, and only the chain says whose it becomes. Nor
 * can one be changed, so the registrar admits what they have read.
 */

const MAX_OPEN_REQUESTS = 10;

interface RequestedStation {
  stationId: string;
  name: string;
  ratedPowerW: number;
  timeZone: string;
  tariff: Tariff;
  contact?: string | null;
}

export function requestAdmission(
  context: StationsContext,
  owner: Address,
  station: RequestedStation,
): Promise<AdmissionRequest> {
  const { stationId } = station;
  const key = stationKey(stationId);
  return context.store.write(async (tx) => {
    tx.guard(guards.stationWithKey(key));
    const admission = await findAdmission(tx.db, key);
    if (admission && (admission.owner !== owner || (await findStation(tx.db, stationId)))) {
      throw new Problem("conflict", "stationExists", `There is a station ${stationId} already. Choose another id.`);
    }
    const earlier = (await findStationRequests(tx.db, key)).find((request) => request.owner === owner);
    if (earlier?.status === "pending") {
      throw new Problem("conflict", "alreadyRequested", `You have asked for ${stationId} already.`);
    }
    if (earlier) await deleteRequest(tx.db, earlier.id);
    if ((await countRequests(tx.db, "owner", owner, ["pending", "declined", "taken"])) >= MAX_OPEN_REQUESTS) {
      const advice = "Withdraw one, or wait for the registrar.";
      throw new Problem("conflict", "tooManyAdmissions", `You have ${MAX_OPEN_REQUESTS} open requests. ${advice}`);
    }

    const request: AdmissionRequest = {
      ...station,
      contact: station.contact ?? null,
      id: randomUUID(),
      owner,
      stationKey: key,
      tariff: tariffText(station.tariff),
      status: "pending",
      reason: null,
      createdAtMs: context.clock.nowMs(),
      decidedAtMs: null,
    };
    await insertRequest(tx.db, request);
    // The registrar may have admitted it before anyone asked here.
    return admission ? complete(context, tx, request) : saveRequest(context, tx, request, {});
  });
}

export function withdrawRequest(context: StationsContext, id: string): Promise<void> {
  return context.store.write(async (tx) => {
    const request = await getRequest(tx, id);
    if (request.status === "admitted") throw new Problem("conflict", "alreadyDecided", "It has been admitted already.");
    await deleteRequest(tx.db, id);
    await publishChange(context, tx, request);
  });
}

export function declineRequest(context: StationsContext, id: string, reason: string): Promise<AdmissionRequest> {
  return context.store.write(async (tx) => {
    const request = await getRequest(tx, id);
    if (request.status !== "pending") throw new Problem("conflict", "alreadyDecided", "It has been decided already.");
    return saveRequest(context, tx, request, { status: "declined", reason, decidedAtMs: context.clock.nowMs() });
  });
}

/** Completes the request of the wallet that the chain names, and closes other wallets' requests for that id. */
export async function applyAdmission(context: StationsContext, tx: Tx, event: ChainEvent): Promise<void> {
  if (event.name !== "StationAdmitted") return;
  const { stationId: key, owner } = event.args;
  // Settings outlive a reorganisation, as the same admission is usually mined again. Another owner must not get them.
  const removed = await deleteForeignSettings(tx.db, key, owner);
  tx.afterCommit(() => {
    if (removed) context.chargers.disconnect(removed);
    context.changes.publish({ type: "account", address: owner });
  });
  for (const request of await findStationRequests(tx.db, key)) {
    if (request.owner === owner) await complete(context, tx, request);
    else if (request.status === "pending")
      await saveRequest(context, tx, request, { status: "taken", decidedAtMs: context.clock.nowMs() });
  }
}

export async function undoAdmission(context: StationsContext, tx: Tx, event: ChainEvent): Promise<void> {
  if (event.name !== "StationAdmitted") return;
  for (const request of await findStationRequests(tx.db, event.args.stationId)) {
    if (request.status !== "declined")
      await saveRequest(context, tx, request, { status: "pending", decidedAtMs: null });
  }
}

async function complete(context: StationsContext, tx: Tx, request: AdmissionRequest): Promise<AdmissionRequest> {
  const { stationId: id, stationKey: key, name, timeZone, owner } = request;
  const nowMs = context.clock.nowMs();
  if (!(await findStation(tx.db, id))) {
    await insertStation(tx.db, { ...BLANK_SETTINGS, id, key, name, timeZone, setUpBy: owner, createdAtMs: nowMs });
  }
  tx.afterCommit(() => context.changes.publish({ type: "station", id }));
  return saveRequest(context, tx, request, { status: "admitted", reason: null, decidedAtMs: nowMs });
}

async function getRequest({ db }: Tx, id: string): Promise<AdmissionRequest> {
  const request = await findRequest(db, id);
  if (!request)
    throw new Problem("notFound", "unknownAdmission", "There is no such request. It may have been withdrawn.");
  return request;
}

async function saveRequest(
  context: StationsContext,
  tx: Tx,
  before: AdmissionRequest,
  changes: Partial<AdmissionRequest>,
): Promise<AdmissionRequest> {
  const request = { ...before, ...changes };
  await updateRequest(tx.db, request.id, request);
  if (request.status !== before.status) {
    const notice = { kind: "admission", subjectId: `${request.id} ${request.status}` } as const;
    await queueNotice(tx.db, notice, { recipients: [request.owner] }, context.clock.nowMs());
  }
  await publishChange(context, tx, request);
  return request;
}

async function publishChange({ changes }: StationsContext, tx: Tx, { id, owner }: AdmissionRequest): Promise<void> {
  const registrar = await findRegistrar(tx.db);
  tx.afterCommit(() => changes.publish({ type: "admission", id, audience: [owner, registrar] }));
}
