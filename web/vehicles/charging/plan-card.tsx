import type { ReactNode } from "react";
import { toCurrency } from "../../../backend/domain/pricing/currency.ts";
import type { ChargingView, VehicleView } from "../../../backend/sdk/index.ts";
import { money, shownCurrency, typedToChg } from "../../format/money.ts";
import { kwh } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { LinkButton } from "../../ui/button.tsx";
import { Card, Fact, Facts } from "../../ui/card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Timeline } from "./timeline.tsx";
import { EARLY_ENDS, type Plan } from "./words.ts";

/** Forecasts move by single watt-hours, which would show as 5.99 where 6.00 is meant. */
function nearestCent(baseUnits: bigint): string {
  const cent = 10n ** 16n;
  const value = toCurrency(baseUnits, shownCurrency());
  return money(typedToChg(((value + cent / 2n) / cent) * cent));
}

export function PlanCard({ charging: { session, now }, plan }: { charging: ChargingView; plan: Plan }): ReactNode {
  const { dateTime } = useTimes();
  const { saving, endReason, targetPercent, deadline, scheduleId } = plan;
  const saved = BigInt(saving?.saved ?? 0);
  const link = session && (
    <LinkButton size="small" href={`/sessions/${session.id}`}>
      {saving?.final ? "Receipt" : "Session"}
    </LinkButton>
  );
  const [gain, loss] = endReason ? ["You saved", "It cost more by"] : ["You will save", "It will cost more by"];
  return (
    <Card
      title={endReason ? "The last plan" : "The plan"}
      description={`${targetPercent}% by ${dateTime(deadline)}${scheduleId ? ", from a schedule" : ""}`}
      actions={link}
    >
      {endReason === "target" && (
        <Notice tone="good">
          {saving?.energyWh ? "It reached its target." : "It was at its target already, so nothing was charged."}
        </Notice>
      )}
      {endReason && endReason !== "target" && (
        <Notice tone="warn" title="The plan ended early">
          {EARLY_ENDS[endReason]}
        </Notice>
      )}
      {plan.periods.length > 0 && <Timeline plan={plan} now={endReason ? undefined : now} />}
      {saving && saving.energyWh > 0 && (
        <Facts>
          <Fact label="Charging at once" detail={`The same ${kwh(saving.energyWh)}, from plugging in`}>
            {nearestCent(BigInt(saving.costAtOnce))}
          </Fact>
          <Fact label={saving.final ? "Your bill" : "With this plan"}>{nearestCent(BigInt(saving.cost))}</Fact>
          <Fact total label={saved < 0n ? loss : gain}>
            {nearestCent(saved < 0n ? -saved : saved)}
          </Fact>
        </Facts>
      )}
    </Card>
  );
}

export function NoPlan({ vehicle: { id, smartCharging } }: { vehicle: VehicleView }): ReactNode {
  const { enabled, targetPercent, minimumPercent, readyBy, timeZone } = smartCharging;
  const change = (
    <LinkButton size="small" href={`/vehicles/${id}/settings`}>
      {enabled ? "Change" : "Turn on"} <span className="unseen">smart charging</span>
    </LinkButton>
  );
  const description = enabled
    ? "Once it is plugged in, it is charged in the cheapest hours that get it there in time."
    : "It is off, so unless a schedule says otherwise the vehicle charges as soon as it is plugged in.";
  return (
    <Card title="Smart charging" actions={change}>
      <p className="muted">{description}</p>
      {enabled && (
        <Facts>
          <Fact label="Target">{targetPercent}%</Fact>
          <Fact label="Ready by" detail={`${timeZone.replaceAll("_", " ")} time`}>
            {readyBy}
          </Fact>
          <Fact label="At once up to">{minimumPercent}%</Fact>
        </Facts>
      )}
    </Card>
  );
}
