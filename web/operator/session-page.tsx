import "./operator.css";
import { Square } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation, useParams } from "wouter";
import type { SessionView } from "../../backend/sdk/index.ts";
import { stopSession } from "../../backend/sdk/stop-session.ts";
import { client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { money, roundShares } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { holdTitle } from "../sessions/hold-reasons.ts";
import { ReadingsChart } from "../sessions/readings-chart.tsx";
import { Slot } from "../slots.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Card, Fact, Facts, Stat, Stats } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { Decision } from "./decision.tsx";

type Props = { session: SessionView };

const FUNDING = { prepayment: "Prepayment", deposit: "Set aside from the deposit" };

export default function SessionPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useApi("GET /api/admin/sessions/{id}", { params: { id }, live: [{ type: "session", id }, "station"] });
  return <Loaded query={query}>{(session) => <Session session={session} />}</Loaded>;
}

function Session({ session }: Props): ReactNode {
  const { status, holdReasons, createdAt } = session;
  const { dateTime } = useTimes();
  const isReview = useLocation()[0].startsWith("/operator/review/");
  return (
    <Page
      title={session.stationName ?? "Session"}
      description={
        <>
          Connector {session.connectorId} · {dateTime(createdAt)}
          <Slot name="origin" at={createdAt} />
        </>
      }
      actions={<SessionBadge session={session} />}
      back={
        isReview ? { href: "/operator/review", label: "Review" } : { href: "/operator/sessions", label: "Sessions" }
      }
    >
      {holdReasons.map(({ code, detail }) => (
        <Notice key={code + detail} tone={status === "held" ? "warn" : "info"} title={holdTitle(code)}>
          {detail}
        </Notice>
      ))}
      <Unpaid session={session} />
      <div className={status === "held" ? "columns review" : "columns"}>
        {session.startedAt && <ReadingsChart session={session} first={holdReasons.length > 0 ? "Meter" : "Energy"} />}
        {status === "held" && <Decision session={session} />}
        <Particulars session={session} />
      </div>
    </Page>
  );
}

/** Why nobody pays for it, if nobody does. */
function Unpaid({ session: { status, funding, cancelReason } }: Props): ReactNode {
  if (status === "expired")
    return <Notice title="It was not settled in time">The driver pays nothing, and the owner earns nothing.</Notice>;
  if (status === "unfunded" && funding !== "owner")
    return <Notice title="Nothing was paid">{cancelReason ?? "It began with no prepayment or valid card."}</Notice>;
  return cancelReason && <Notice title="It never started">{cancelReason}</Notice>;
}

function Particulars({ session }: Props): ReactNode {
  const { status, funding, refund, shortfall } = session;
  const isPaid = funding === "prepayment" || funding === "deposit";
  const stopping = useAction(() => stopSession(client, session.id));
  const ids = {
    Driver: session.driver,
    Owner: session.owner,
    Start: session.startTransactionHash,
    [status === "settled" ? "Settlement" : "Refund"]: session.endTransactionHash,
  };
  return (
    <Card>
      {status !== "held" && (
        <Stats>
          <Stat
            label="Energy"
            value={kwh(session.energyWh)}
            hint={`in ${duration(session.chargingSeconds + session.idleSeconds)}`}
          />
          <Stat label="Cost" value={money(session.cost)} hint={!isPaid && "Nobody is debited"} />
        </Stats>
      )}
      <Facts>
        <Fact label="Station id">{session.stationId ?? "Not set up"}</Fact>
        {isPaid && <Fact label={FUNDING[funding]}>{money(session.budget)}</Fact>}
        {refund !== null && funding === "prepayment" && (
          <Fact label="Refunded">{money(roundShares([session.cost, refund])[1])}</Fact>
        )}
        {shortfall !== null && shortfall !== "0" && <Fact label="Not covered">{money(shortfall)}</Fact>}
        {Object.entries(ids).map(([label, hex]) => hex && <ChainFact key={label} label={label} hex={hex} />)}
      </Facts>
      <ErrorNotice error={stopping.error} />
      {["starting", "charging"].includes(status) && (
        <Button
          variant="danger"
          icon={Square}
          busy={stopping.isPending || session.stopReason !== null}
          onClick={() => stopping.mutate()}
        >
          Stop this charge
        </Button>
      )}
    </Card>
  );
}
