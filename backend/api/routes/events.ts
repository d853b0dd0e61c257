import { z } from "zod";
import type { Scope } from "../../domain/access/scopes.ts";
import { findEmployments } from "../../store/accounts/staff.ts";
import { CHANGE_TYPES, type Change } from "../../store/changes.ts";
import { accessDenied, type Caller, hasScope, identify } from "../caller.ts";
import { EVENT_STREAM, streamEvents } from "../event-stream.ts";
import { route } from "../route.ts";
import type { Services } from "../services.ts";

/** Names what to read again. With no `id`, anything of that type may have changed. */
export interface ChangeNotice {
  type: Change["type"];
  id?: string;
}

const GAP_MS = 500;
const MAX_IDS_PER_TYPE = 200;

/** What an API token needs for each place in a change's audience. */
const AUDIENCE_SCOPES: Record<Extract<Change, { audience: unknown }>["type"], Scope[]> = {
  session: ["customer:read", "owner:read"],
  schedule: ["customer:read", "owner:read"],
  admission: ["owner:read", "admin:read"],
  vehicle: ["customer:read"],
  plan: ["customer:read"],
  bulkRun: ["owner:read"],
  location: ["owner:read"],
  webhook: ["webhooks:read"],
  audit: ["owner:read", "owner:read"],
};

/** Staff hear of these as their employer does. */
const FOR_STAFF: Change["type"][] = ["session", "schedule", "bulkRun", "location"];

async function findEmployers({ store }: Services, { address }: Caller): Promise<(string | null)[]> {
  const employments = address ? await findEmployments(store.db, address) : [];
  return employments.filter(({ acceptedAtMs }) => acceptedAtMs !== null).map(({ owner }) => owner);
}

function maySee(caller: Caller, employers: (string | null)[], change: Change): boolean {
  const { address, isOperator } = caller;
  if (change.type === "station" || change.type === "flag" || isOperator) return true;
  if (change.type === "account") return change.address === address;
  if (address === undefined || !("audience" in change)) return false;
  return AUDIENCE_SCOPES[change.type].some((scope, place) => {
    const wallet = change.audience[place] ?? null;
    const isForStaff = scope === "owner:read" && FOR_STAFF.includes(change.type) && employers.includes(wallet);
    return (wallet === address || isForStaff) && hasScope(caller, scope);
  });
}

export const eventsRoute = route({
  method: "get",
  path: "/api/events",
  summary:
    "Server-sent events, each a list of `{ type, id? }`: the things that the caller may see and that have changed",
  access: "anyone",
  produces: [EVENT_STREAM],
  reply: z.void(),
  handle: (services, { caller, response }) => {
    const changedIds = new Map<Change["type"], Set<string>>();
    let hasMissed = false;
    let employers: (string | null)[] = [];
    return streamEvents(response, services.changes, {
      gapMs: GAP_MS,
      matches: (change) => {
        if (!maySee(caller, employers, change)) return false;
        const ids = changedIds.get(change.type) ?? new Set();
        if (ids.size <= MAX_IDS_PER_TYPE)
          changedIds.set(change.type, ids.add("id" in change ? change.id : change.address));
        return true;
      },
      onMissed: () => {
        hasMissed = true;
      },
      next: async () => {
        const now = await identify(services, response.req);
        if (now.credential !== caller.credential) throw accessDenied(now);
        employers = await findEmployers(services, caller);
        const notices = [...changedIds].flatMap(([type, ids]): ChangeNotice[] =>
          ids.size > MAX_IDS_PER_TYPE ? [{ type }] : [...ids].map((id) => ({ type, id })),
        );
        const toSend = hasMissed ? CHANGE_TYPES.map((type) => ({ type })) : notices;
        changedIds.clear();
        hasMissed = false;
        return JSON.stringify(toSend);
      },
    });
  },
});
