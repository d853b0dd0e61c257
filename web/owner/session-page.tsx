import { type ReactNode, useState } from "react";
import { useParams } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { useTimes } from "../format/times.ts";
import { Bill } from "../sessions/bill.tsx";
import { CommentList } from "../sessions/comments.tsx";
import { Particulars, SessionFrame } from "../sessions/details.tsx";
import { ReadingsChart } from "../sessions/readings-chart.tsx";
import { LinkButton, SubmitButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Form, TextArea } from "../ui/field.tsx";
import { Loaded } from "../ui/states.tsx";
import { useMay } from "./staff/employer.ts";
import { stationHref } from "./stations.ts";

type Props = { session: SessionView };

export default function SessionPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useApi("GET /api/owner/sessions/{id}", { params: { id }, live: [{ type: "session", id }, "station"] });
  return <Loaded query={query}>{(session) => <Session session={session} cardHint={session.cardHint} />}</Loaded>;
}

function Session({ session, cardHint }: Props & { cardHint: string | null }): ReactNode {
  const { status, holdReasons, startedAt, stationId } = session;
  const wasHeld = holdReasons.length > 0;
  return (
    <SessionFrame session={session} back={{ href: "/owner/sessions", label: "Sessions" }}>
      <div className="columns">
        <div className="stack">
          <Particulars session={session} cardHint={cardHint}>
            {stationId && <LinkButton href={stationHref(stationId)}>Go to the station</LinkButton>}
          </Particulars>
          {status === "settled" && <Receipt session={session} />}
        </div>
        <div className="stack">
          {wasHeld && <Comments session={session} />}
          {startedAt && <ReadingsChart api="owner" session={session} first={wasHeld ? "Meter" : "Energy"} />}
        </div>
      </div>
    </SessionFrame>
  );
}

function Receipt({ session: { id } }: Props): ReactNode {
  const query = useApi("GET /api/owner/sessions/{id}/receipt", { params: { id }, isConstant: true });
  return <Loaded query={query}>{(receipt) => <Bill receipt={receipt} sessionId={id} reader="owner" />}</Loaded>;
}

function Comments({ session: { id, status, heldUntil } }: Props): ReactNode {
  const { dateTime } = useTimes();
  const query = useApi("GET /api/owner/sessions/{id}/comments", { params: { id }, live: [{ type: "session", id }] });
  const comments = query.data?.items ?? [];
  const [text, setText] = useState("");
  const sending = useAction(
    () => callApi("POST /api/owner/sessions/{id}/comments", { params: { id }, body: { text } }),
    {
      done: "Sent to the operator",
      onDone: () => setText(""),
    },
  );
  const mayComment = useMay()("operate");
  if (status !== "held" && comments.length === 0) return null;
  return (
    <Card
      title="Comments"
      description={
        status === "held" &&
        heldUntil &&
        `The operator decides. If not, it settles at the proposal on ${dateTime(heldUntil)}.`
      }
    >
      <CommentList comments={comments} />
      {status === "held" && mayComment && (
        <Form onSubmit={() => sending.isPending || sending.mutate()}>
          <TextArea
            prose
            label="What you know"
            hint="Such as the figures in the charger's own log. The driver does not see it."
            rows={3}
            maxLength={1000}
            value={text}
            onValue={setText}
          />
          <SubmitButton label="Send to the operator" action={sending} disabled={!text.trim()} />
        </Form>
      )}
    </Card>
  );
}
