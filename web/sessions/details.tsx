import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { money, roundShares } from "../format/money.ts";
import { duration, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { SessionBadge } from "../ui/badge.tsx";
import { Card, Fact, Facts, Stat, Stats } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { isWaived } from "./columns.tsx";
import { holdTitle } from "./hold-reasons.ts";

/* One session, as its station's owner and the operator see it. */

type Props = { session: SessionView };

const FUNDING = { prepayment: "Prepayment", deposit: "Set aside from the deposit" };
const DECISIONS = {
  accept: "The operator accepted what the readings prove",
  change: "The operator changed the figures",
  waive: "The operator waived this charge",
};

export function SessionFrame(props: Props & { back: { href: string; label: string }; children: ReactNode }): ReactNode {
  const { session, back, children } = props;
  const { status, holdReasons, createdAt, outOfReach } = session;
  const { dateTime } = useTimes();
  const description = (
    <>
      Connector {session.connectorId} · {dateTime(createdAt)}
      <Slot name="origin" at={createdAt} />
    </>
  );
  return (
    <Page
      title={session.stationName ?? "Session"}
      description={description}
      actions={<SessionBadge session={session} />}
      back={back}
    >
      {outOfReach && (
        <Notice tone="warn" title="The charger is out of reach">
          It may still be charging. These figures are the last that it sent.
        </Notice>
      )}
      {holdReasons.map(({ code, detail }) => (
        <Notice key={code + detail} tone={status === "held" ? "warn" : "info"} title={holdTitle(code)}>
          {detail}
        </Notice>
      ))}
      <Decided session={session} />
      <Unpaid session={session} />
      {children}
    </Page>
  );
}

function Decided({ session: { decision } }: Props): ReactNode {
  const { dateTime } = useTimes();
  if (!decision) return null;
  const { by, action, at, note } = decision;
  return (
    <Notice title={by === "timeout" ? "Nobody decided, so it settled at what the readings prove" : DECISIONS[action]}>
      {dateTime(at)}. {note}
    </Notice>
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

export function Particulars(props: Props & { cardHint?: string | null; children?: ReactNode }): ReactNode {
  const { session, cardHint, children } = props;
  const { status, funding, refund, shortfall } = session;
  const isPaid = funding === "prepayment" || funding === "deposit";
  const ids = {
    Driver: session.driver,
    Owner: session.owner,
    Start: session.startTransactionHash,
    [status === "settled" ? "Settlement" : "Refund"]: session.endTransactionHash,
  };
  return (
    <Card>
      <Stats>
        {isWaived(session) ? (
          <Stat label="Energy" value="Not billed" />
        ) : (
          <Stat
            label={status === "held" ? "Proven energy" : "Energy"}
            value={kwh(session.energyWh)}
            hint={`in ${duration(session.chargingSeconds + session.idleSeconds)}`}
          />
        )}
        <Stat
          label={status === "held" ? "Proposal" : "Cost"}
          value={money(session.cost)}
          hint={!isPaid && "Nobody is debited"}
        />
      </Stats>
      <Facts>
        <Fact label="Station id">{session.stationId ?? "Not set up"}</Fact>
        {cardHint && <Fact label="Card">{cardHint}</Fact>}
        {isPaid && <Fact label={FUNDING[funding]}>{money(session.budget)}</Fact>}
        {refund !== null && funding === "prepayment" && (
          <Fact label="Refunded">{money(roundShares([session.cost, refund])[1])}</Fact>
        )}
        {shortfall !== null && shortfall !== "0" && <Fact label="Not covered">{money(shortfall)}</Fact>}
        {Object.entries(ids).map(([label, hex]) => hex && <ChainFact key={label} label={label} hex={hex} />)}
      </Facts>
      {children}
    </Card>
  );
}
