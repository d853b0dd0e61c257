import "./messages.css";
import { MessagesSquare, Pause, Play } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { pathOf } from "../../../backend/sdk/call.ts";
import { followRoute } from "../../../backend/sdk/follow.ts";
import { client, type InputOf, type QueryOf, queryClient } from "../../api/client.ts";
import { queryKeyOf, useApi, usePaging } from "../../api/use-api.ts";
import { isVisible } from "../../api/visibility.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card } from "../../ui/card.tsx";
import { Checkbox, Select } from "../../ui/field.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Pager } from "../../ui/table.tsx";
import type { StationProps } from "../stations.ts";
import { MessageEntry } from "./message-entry.tsx";

const ROUTE = "GET /api/owner/stations/{id}/messages";
const DIRECTIONS = { "": "Both ways", in: "From the charger", out: "To the charger" };

export default function Messages({ station: { id } }: StationProps): ReactNode {
  const [search, setSearch] = useState("");
  const [action, setAction] = useState("");
  const [direction, setDirection] = useState<keyof typeof DIRECTIONS>("");
  const [hasRoutine, setRoutine] = useState(true);
  /** While paused: the first entry that is too new to show. */
  const [before, setBefore] = useState<number>();
  const filter: QueryOf<typeof ROUTE> = { search, action, direction: direction || undefined, routine: hasRoutine };
  const paging = usePaging({ limit: 25 }, JSON.stringify(filter));
  const input: InputOf<typeof ROUTE> = { params: { id }, query: { ...paging.query, ...filter, before } };
  const log = useApi(ROUTE, { ...input, keepPrevious: true });
  const isLive = before === undefined;
  useLogStream(input, isLive);

  const pause = (): void => setBefore(before ?? (log.data?.items[0]?.id ?? 0) + 1);
  const resume = (): void => {
    setBefore(undefined);
    paging.change({ offset: 0 });
  };
  // New entries would shift the later pages.
  const turn: typeof paging.change = (changes) => {
    pause();
    paging.change(changes);
  };
  const actions = ["", ...new Set([...(log.data?.actions ?? []), action].filter(Boolean))];

  return (
    <Card
      title="Messages"
      description="The latest OCPP messages, newest first. Passwords, cards and certificates are masked."
      actions={
        <>
          <Badge tone={isLive ? "good" : "neutral"}>{isLive ? "Live" : "Paused"}</Badge>
          <Button size="small" icon={isLive ? Pause : Play} onClick={isLive ? pause : resume}>
            {isLive ? "Pause" : "Resume"}
          </Button>
        </>
      }
    >
      <div className="message-filters">
        <SearchField label="Search the messages" onSearch={setSearch} />
        <Select
          label="Action"
          hideLabel
          value={action}
          onValue={setAction}
          options={actions.map((value) => ({ value, label: value || "All actions" }))}
        />
        <Select label="Direction" hideLabel value={direction} onValue={setDirection} options={DIRECTIONS} />
        <Checkbox label="Heartbeats and readings" checked={hasRoutine} onValue={setRoutine} />
      </div>
      <Loaded query={log}>
        {({ items, hasMore, actions }) => (
          <>
            {items.length > 0 ? (
              <ol className="messages" aria-label="Messages">
                {items.map((entry) => (
                  <MessageEntry key={entry.id} entry={entry} />
                ))}
              </ol>
            ) : (
              <Empty icon={MessagesSquare} title={actions.length > 0 ? "No message matches" : "No messages yet"}>
                {actions.length === 0 && "They appear here as soon as the charger connects."}
              </Empty>
            )}
            <Pager paging={{ ...paging, change: turn }} hasMore={hasMore} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

/** The route's own stream, which also tells the server that this station is being watched. */
function useLogStream(input: InputOf<typeof ROUTE>, isLive: boolean): void {
  const path = isVisible.use() && isLive ? pathOf(ROUTE, input) : undefined;
  const listen = useEffectEvent(async (signal: AbortSignal) => {
    const queryKey = queryKeyOf(ROUTE, input);
    try {
      for await (const reply of followRoute(client, ROUTE, { signal }, input))
        queryClient.setQueryData(queryKey, reply);
    } catch {
      // If the stream is refused, reading the page again shows why.
      await queryClient.invalidateQueries({ queryKey });
    }
  });
  useEffect(() => {
    if (!path) return;
    const stop = new AbortController();
    void listen(stop.signal);
    return () => stop.abort();
  }, [path]);
}
