import type { Request } from "express";
import { recordAttempt, recordStopAttempt } from "../accounts/audit/record.ts";
import { findSession } from "../store/sessions/sessions.ts";
import { type Caller, findEmployment } from "./caller.ts";
import { clientAddress } from "./client-address.ts";
import { describeFailure } from "./errors.ts";
import { type Route, type RouteInput, statusOf } from "./route.ts";
import { isChange, isPrivileged, operationId, standingFor } from "./route-policy.ts";
import { byId, stationId } from "./schemas/common.ts";
import type { Services } from "./services.ts";

/** Runs a request, through the audit log if it is privileged. `checkRequest` authorizes it and reads its input. */
export async function runAudited(
  services: Services,
  { route, caller, request }: { route: Route; caller: Caller; request: Request },
  checkRequest: () => Promise<RouteInput>,
): Promise<unknown> {
  const { credential, apiToken, isOperator } = caller;
  const isAudited = isPrivileged(route) || (isOperator && isChange(route) && route.access === "token");
  if (!credential || !isAudited) return route.handle(services, await checkRequest());

  const checked = checkRequest();
  // A refused request is recorded too, with as much of the body as was read.
  await checked.catch(() => {});
  const staff = standingFor(route) && (await findEmployment(services.store.db, caller));
  const record = route.path.endsWith("/stop") ? recordStopAttempt : recordAttempt;
  const finish = await record(services, {
    credential,
    address: caller.address ?? null,
    tokenId: apiToken?.id ?? null,
    tokenName: apiToken?.name ?? null,
    isOperator: isOperator && !staff ? 1 : 0,
    staff,
    action: operationId(route),
    summary: route.summary,
    method: request.method,
    path: request.path.slice(0, 300),
    stationId: await stationOf(services, route, request),
    request: request.body ?? (Object.keys(request.query).length > 0 ? request.query : undefined),
    ip: clientAddress(request, services.trustProxy),
    userAgent: request.get("user-agent")?.slice(0, 200) ?? null,
  });
  try {
    const input = await checked;
    const readSubject = async (): Promise<unknown> => route.auditSubject?.(services, input).catch(() => undefined);
    const before = await readSubject();
    const reply = await route.handle(services, input);
    await finish({ status: statusOf(route, reply), before, after: (await readSubject()) ?? reply });
    return reply;
  } catch (thrown) {
    const { status, error } = describeFailure(thrown);
    await finish({ status, error });
    throw thrown;
  }
}

/** The station that the path names, directly or through one of its sessions. */
async function stationOf({ store }: Services, { path }: Route, { params }: Request): Promise<string | null> {
  const [, kind, name = ""] = /\/(stations|sessions)\/\{(\w+)\}/.exec(path) ?? [];
  if (kind === "stations") return stationId.safeParse(params[name]).data ?? null;
  const id = kind && byId.shape.id.safeParse(params[name]).data;
  return (id && (await findSession(store.db, id))?.stationId) || null;
}
