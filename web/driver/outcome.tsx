import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { money } from "../format/money.ts";
import { useTimes } from "../format/times.ts";
import { LinkButton } from "../ui/button.tsx";
import { ChainId } from "../ui/copy.tsx";
import { Notice } from "../ui/notice.tsx";

const STOP_REASONS: Record<string, string> = {
  owner: "The station's owner stopped this charge.",
  operator: "The operator stopped this charge.",
  budget: "The charge was stopped before its money ran out.",
  expiry: "The charge was stopped, as the session was about to expire.",
  funding: "The charge was stopped, as its payment did not go through.",
  target: "The charge ended, as the vehicle had reached its target.",
  vehicle: "The charge ended, as the vehicle took no more energy and its deadline had passed.",
  missingStop: "The charger never said that this charge had ended.",
};

/** What has become of a session, wherever that is not simply a charge or a receipt. */
export function Outcome({ session }: { session: SessionView }): ReactNode {
  const { status, budget, cancelReason, stationId, connectorId, endTransactionHash, heldUntil } = session;
  const { dateTime } = useTimes();
  const proof = endTransactionHash && (
    <p>
      Transaction <ChainId hex={endTransactionHash} />
    </p>
  );

  if (status === "cancelled" || (cancelReason && status === "settling")) {
    const again = stationId && `/stations/${encodeURIComponent(stationId)}?connector=${connectorId}`;
    const refund = status === "cancelled" ? "is back in your wallet" : "is on its way back";
    return (
      <Notice title="The charge did not start" action={again && <LinkButton href={again}>Try again</LinkButton>}>
        {cancelReason} {session.startTransactionHash ? `All ${money(budget)} ${refund}.` : "It has cost you nothing."}
        {proof}
      </Notice>
    );
  }
  if (status === "expired") {
    return (
      <Notice title="This session expired">
        It was not settled in time, so it has cost you nothing.
        {session.funding === "prepayment" && endTransactionHash && ` All ${money(budget)} is back in your wallet.`}
        {proof}
      </Notice>
    );
  }
  if (status === "held") {
    return (
      <Notice tone="warn" title="The meter's readings are being checked">
        {session.holdReasons.map(({ detail }) => detail).join(" ")} There is nothing for you to do.
        {heldUntil && ` Unless the operator decides sooner, it settles at the figures below on ${dateTime(heldUntil)}.`}
      </Notice>
    );
  }
  if (session.decision?.action === "waive") {
    return (
      <Notice tone="good" title="This charge was waived">
        Its readings were in doubt, so the operator billed none of it. {session.decision.note}
      </Notice>
    );
  }
  if (status === "unfunded")
    return <Notice title="Nothing was paid">{cancelReason ?? "This charge is billed to nobody."}</Notice>;
  if (status === "settling")
    return <Notice title="The charge is over">Your receipt appears here once the chain has settled it.</Notice>;
  if (session.decision?.by === "operator") {
    const figures = session.decision.action === "change" ? "corrected its figures" : "accepted what they prove";
    return (
      <Notice title="This charge was reviewed">
        Its readings were in doubt, and the operator {figures}. {session.decision.note}
      </Notice>
    );
  }
  // Until the charger has obeyed, nothing has been stopped.
  if (!session.endedAt) return null;
  const stopped = STOP_REASONS[session.stopReason ?? ""];
  return stopped && <Notice>{stopped}</Notice>;
}
