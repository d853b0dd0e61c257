import { Check, CircleStop, LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import type { SessionView } from "../../backend/sdk/index.ts";
import { stopSession } from "../../backend/sdk/stop-session.ts";
import { client } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { money, moneyNumber, roundShares } from "../format/money.ts";
import { duration, kw, kwh } from "../format/quantities.ts";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { ErrorNotice } from "../ui/notice.tsx";

/** A session that the chain has not closed yet. */
export function Running({ session, token }: { session: SessionView; token: string | undefined }): ReactNode {
  const stopping = useAction(() => stopSession({ ...client, token }, session.id));
  const isStopping = stopping.isPending || session.stopReason !== null;
  const stopLabel = session.startedAt ? "Stop charging" : "Cancel and refund";
  return (
    <>
      {session.startedAt ? <Meter session={session} /> : !session.cancelReason && <Steps session={session} />}
      <Slot name="session" session={session} />
      <ErrorNotice error={stopping.error} />
      {["authorizing", "starting", "charging"].includes(session.status) && (
        <Button
          variant={session.startedAt ? "primary" : "plain"}
          size="large"
          icon={CircleStop}
          busy={isStopping}
          onClick={() => stopping.mutate()}
        >
          {isStopping ? "Stopping" : stopLabel}
        </Button>
      )}
    </>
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
        {!endedAt && <Stat label="Power" value={powerW === null ? "–" : kw(powerW)} />}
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
