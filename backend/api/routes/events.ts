import { z } from "zod";
import { CHANGE_TYPES, type Change } from "../../store/changes.ts";
import { accessDenied, type Caller, identify } from "../caller.ts";
import { EVENT_STREAM, streamEvents } from "../event-stream.ts";
import { route } from "../route.ts";

/** Names what to read again. With no `id`, anything of that type may have changed. */
export interface ChangeNotice {
  type: Change["type"];
  id?: string;
}

const GAP_MS = 500;
const MAX_IDS_PER_TYPE = 200;

function maySee({ address, isOperator }: Caller, change: Change): boolean {
  if (change.type === "station" || change.type === "flag" || isOperator) return true;
  if (change.type === "account") return change.address === address;
  return address !== undefined && "audience" in change && change.audience.includes(address);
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
    return streamEvents(response, services.changes, {
      gapMs: GAP_MS,
      matches: (change) => {
        if (!maySee(caller, change)) return false;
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
