import { Check, CircleStop, LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { stopSession } from "../../backend/sdk/stop-session.ts";
import { client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { money, moneyNumber, roundShares } from "../format/money.ts";
import { duration, kw, kwh } from "../format/quantities.ts";
import { useTimes } from "../format/times.ts";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";

/** A session that the chain has not closed yet. */
export function Running({ session, token }: { session: SessionView; token: string | undefined }): ReactNode {
  const stopping = useAction(() => stopSession({ ...client, token }, session.id));
  const isUnderWay = ["authorizing", "starting", "charging"].includes(session.status) && !session.endedAt;
  const stopLabel = session.startedAt ? "Stop charging" : "Cancel and refund";
  return (
    <>
      {isUnderWay && <Interruption session={session} />}
      {session.startedAt ? <Meter session={session} /> : !session.cancelReason && <Steps session={session} />}
      <Slot name="session" session={session} />
      <ErrorNotice error={stopping.error} />
      {isUnderWay && !session.stopReason && (
        <Button variant={session.startedAt ? "primary" : "plain"} size="large" icon={CircleStop} runs={stopping}>
          {stopLabel}
        </Button>
      )}
    </>
  );
}

/** What to do, and what becomes of the money, while the charger cannot be reached or has not obeyed a stop. */
function Interruption({ session }: { session: SessionView }): ReactNode {
  const { outOfReach, stopReason, startedAt, budget, funding, expiresAt } = session;
  const { dateTime } = useTimes();
  const atTheCar = "end the charge at the car or on the charger, and unplug";
  if (!outOfReach) {
    if (!stopReason) return null;
    return (
      <Notice title={startedAt ? "The charger has been told to stop" : "Calling the charge off"}>
        {startedAt
          ? `This page shows when it has. If it goes on, ${atTheCar}.`
          : "Your money is released within minutes, once it is clear that no charge began."}
      </Notice>
    );
  }
  const rest = funding === "deposit" ? "stays in your deposit" : "is refunded";
  return (
    <Notice tone="warn" title="The charger is out of reach">
      <p>
        {startedAt ? "It may still be charging. The figures below are the last that it sent." : "It may not start."}{" "}
        {stopReason ? "It gets your stop when it is back. To stop now" : "To stop"}, {atTheCar}.
      </p>
      <p>
        You pay for what its meter shows, and {money(budget)} at most. The rest {rest} once it is back
        {expiresAt && `, or by ${dateTime(expiresAt)} at the latest`}.
      </p>
    </Notice>
  );
}

function Steps({ session: { status, budget } }: { session: SessionView }): ReactNode {
  const current = status === "authorizing" ? 1 : 2;
  const steps = [
    ["Signed", "You can close this page and come back."],
    [`${money(budget)} set aside`, "It waits in the contract until the charge is over."],
    ["Plug in your car", "If no charge begins within five minutes, all is refunded."],
  ];
  return (
    <Card hero>
      <ol className="steps">
        {steps.map(([title, detail], index) => (
          <li key={title} className={index < current ? "done" : undefined} aria-current={index === current && "step"}>
            <span>{index < current ? <Check /> : index === current && <LoaderCircle className="spin" />}</span>
            <div>
              <strong>{title}</strong>
              <p className="note">{detail}</p>
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}

function Meter({ session }: { session: SessionView }): ReactNode {
  const { energyWh, powerW, cost, budget, chargingSeconds, idleSeconds, stateOfChargePercent, endedAt } = session;
  const [spent, left] = roundShares([cost, BigInt(budget) - BigInt(cost)]);
  const source = session.funding === "deposit" ? "this session's limit" : "the prepayment";
  return (
    <Card hero>
      <Stats>
        <Stat
          large
          label="Energy"
          value={kwh(energyWh)}
          hint={stateOfChargePercent !== null && `Battery at ${Math.round(stateOfChargePercent)}\u00a0%`}
        />
        <Stat label="Cost" value={money(spent)} />
        {!endedAt && <Stat label="Power" value={powerW === null || session.outOfReach ? "–" : kw(powerW)} />}
        <Stat label="Time" value={duration(chargingSeconds + idleSeconds)} />
      </Stats>
      <div className="budget">
        <progress aria-label={`What is left of ${source}`} value={moneyNumber(left)} max={moneyNumber(budget)} />
        <p className="row spread">
          <strong>{money(left)} left</strong>
          <span className="note">of {money(budget)}</span>
        </p>
      </div>
    </Card>
  );
}
