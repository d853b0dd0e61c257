import { Square } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation, useParams } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { stopSession } from "../../backend/sdk/stop-session.ts";
import { client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { CommentList } from "../sessions/comments.tsx";
import { Particulars, SessionFrame } from "../sessions/details.tsx";
import { ReadingsChart } from "../sessions/readings-chart.tsx";
import { ActionButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Notice } from "../ui/notice.tsx";
import { Loaded } from "../ui/states.tsx";
import { Decision } from "./decision.tsx";

type Props = { session: SessionView };

export default function SessionPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useApi("GET /api/admin/sessions/{id}", { params: { id }, live: [{ type: "session", id }, "station"] });
  return <Loaded query={query}>{(session) => <Session session={session} />}</Loaded>;
}

function Session({ session }: Props): ReactNode {
  const { id, status, holdReasons } = session;
  const isReview = useLocation()[0].startsWith("/operator/review/");
  const back = isReview
    ? { href: "/operator/review", label: "Review" }
    : { href: "/operator/sessions", label: "Sessions" };
  const comments = useApi("GET /api/admin/sessions/{id}/comments", {
    params: { id },
    enabled: holdReasons.length > 0,
    live: [{ type: "session", id }],
  }).data?.items;
  return (
    <SessionFrame session={session} back={back}>
      <div className="columns">
        <div className="stack">
          {session.startedAt && <ReadingsChart session={session} first={holdReasons.length > 0 ? "Meter" : "Energy"} />}
          {comments && comments.length > 0 && (
            <Card title="What the owner says">
              <CommentList comments={comments} />
            </Card>
          )}
        </div>
        <div className="stack">
          {status === "held" && <Decision session={session} />}
          <Particulars session={session}>
            <Stop session={session} />
          </Particulars>
        </div>
      </div>
    </SessionFrame>
  );
}

function Stop({ session: { id, status, endedAt, stopReason } }: Props): ReactNode {
  const stopping = useAction(() => stopSession(client, id));
  if (endedAt || !["starting", "charging"].includes(status)) return null;
  if (stopReason) return <Notice>A stop has been ordered. The charger has not confirmed it yet.</Notice>;
  return (
    <ActionButton
      label="Stop this charge"
      variant="danger"
      icon={Square}
      action={stopping}
      onClick={() => stopping.mutate()}
    />
  );
}
