import { CircleStop, MapPin, Undo2, Zap } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { ChargingView, VehicleView } from "../../../backend/sdk/index.ts";
import { callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { kw, kwh } from "../../format/quantities.ts";
import { useTimes } from "../../format/times.ts";
import { StatusBadge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { Card, SingleStat, Stat } from "../../ui/card.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { explain, isOutOfReach, STATE_LOOKS } from "./words.ts";

/** Further ahead than this, a time of day needs its date. */
const PLAIN_TIME_MS = 20 * 3600_000;

export interface Props {
  vehicle: VehicleView;
  charging: ChargingView;
}

export function isLive({ state }: ChargingView): boolean {
  return state !== "unplugged" && state !== "pluggedIn";
}

/** How full it is, why it is charging or not, and when it will be done. */
export function Status({ vehicle, charging }: Props): ReactNode {
  const { time, date, dateTime } = useTimes();
  const isFar = (moment: string): boolean => Date.parse(moment) - Date.parse(charging.now) > PLAIN_TIME_MS;
  const { state, session, charger, location, chargeRateW, pluggedInChargerId } = charging;
  const plan = isLive(charging) ? charging.plan : null;
  const percent = charging.percent ?? vehicle.stateOfCharge?.percent;
  const asOf = !isLive(charging) && vehicle.stateOfCharge && `As of ${dateTime(vehicle.stateOfCharge.at)}`;
  const { enabled, targetPercent } = vehicle.smartCharging;
  const target = plan?.targetPercent ?? (enabled ? targetPercent : undefined);

  return (
    <Card hero>
      <div className="row spread charge-head">
        <SingleStat
          large
          label="Battery"
          value={percent === undefined ? "–" : `${Math.round(percent)}\u00a0%`}
          hint={percent === undefined ? "Not known yet" : asOf}
        />
        <StatusBadge look={isOutOfReach(charging) ? ["warn", "Out of reach"] : STATE_LOOKS[state]} />
      </div>
      <svg className="charge-gauge" aria-hidden="true">
        <rect className="track" y="4" width="100%" height="12" rx="6" />
        <rect className="level" y="4" width={`${percent ?? 0}%`} height="12" rx="6" />
        {target !== undefined && <line x1={`${target}%`} x2={`${target}%`} y1="1" y2="19" />}
      </svg>
      <p role="status">{explain(charging, (moment) => (isFar(moment) ? dateTime(moment) : time(moment)))}</p>
      {isLive(charging) && session && (
        <dl className="stats charge-figures">
          {plan?.finishesAt && (
            <Stat
              label="Done at"
              value={time(plan.finishesAt)}
              hint={isFar(plan.finishesAt) && date(plan.finishesAt)}
            />
          )}
          <Stat label="Power" value={chargeRateW === null || isOutOfReach(charging) ? "–" : kw(chargeRateW)} />
          <Stat label="Added" value={kwh(session.energyWh)} />
        </dl>
      )}
      {charger && (
        <p className="note">
          <MapPin /> <Link href={`/stations/${encodeURIComponent(pluggedInChargerId ?? "")}`}>{charger.name}</Link>,
          connector {charger.connectorId}
          {location && ` · ${location.name}`}
        </p>
      )}
      <Controls vehicle={vehicle} charging={charging} />
    </Card>
  );
}

function Controls({ vehicle, charging }: Props): ReactNode {
  const params = { id: vehicle.id };
  const overriding = useAction((method: "PUT" | "DELETE") =>
    callApi(`${method} /api/customer/vehicles/{id}/charge-now`, { params }),
  );
  const commanding = useAction((kind: "start" | "stop") =>
    callApi("POST /api/customer/vehicles/{id}/actions", { params, body: { kind } }),
  );
  const { state, plan } = charging;
  if (state === "unplugged" || state === "stopping") return null;
  const isPlanned = isLive(charging) && plan !== null;
  return (
    <>
      <div className="row">
        {isPlanned && (
          <Button
            variant={state.startsWith("waiting") || plan.chargeNow ? "primary" : "plain"}
            icon={plan.chargeNow ? Undo2 : Zap}
            busy={overriding.isPending}
            onClick={() => overriding.mutate(plan.chargeNow ? "DELETE" : "PUT")}
          >
            {plan.chargeNow ? "Return to plan" : "Charge now"}
          </Button>
        )}
        {isLive(charging) ? (
          <Button icon={CircleStop} busy={commanding.isPending} onClick={() => commanding.mutate("stop")}>
            Stop
          </Button>
        ) : (
          <Button variant="primary" icon={Zap} busy={commanding.isPending} onClick={() => commanding.mutate("start")}>
            Start charging
          </Button>
        )}
      </div>
      <ErrorNotice error={overriding.error ?? commanding.error} />
    </>
  );
}
