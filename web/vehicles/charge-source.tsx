import "./registry.css";
import { Link2, RefreshCw } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useTimes } from "../format/times.ts";
import { Button } from "../ui/button.tsx";
import { Card, SingleStat } from "../ui/card.tsx";
import { Form } from "../ui/field.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { PercentField } from "../ui/number-fields.tsx";
import { EndpointDialog } from "./endpoint-dialog.tsx";

const SOURCES = { charger: "From the charger", endpoint: "From your endpoint", driver: "Your estimate" };

/** How full the vehicle is, who says so, and the means to say better. */
export function ChargeSource({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { stateOfCharge: charge, chargeEndpoint: endpoint } = vehicle;
  const params = { id: vehicle.id };
  const { dateTime } = useTimes();
  const [estimate, setEstimate] = useState("");
  const [isEditing, setEditing] = useState(false);
  const estimating = useAction(
    () => callApi("PUT /api/customer/vehicles/{id}/state-of-charge", { params, body: { percent: Number(estimate) } }),
    {
      onDone: () => setEstimate(""),
    },
  );
  const refreshing = useAction(() => callApi("POST /api/customer/vehicles/{id}/charge-endpoint/refresh", { params }));

  return (
    <Card title="State of charge" description="The newest value counts: the charger's, your endpoint's or yours.">
      {charge && (
        <SingleStat
          large
          label={SOURCES[charge.source]}
          value={`${Math.round(charge.percent)}%`}
          hint={dateTime(charge.at)}
        />
      )}
      {charge?.stale && (
        <Notice tone="warn">This is more than 12 hours old. The vehicle may have been driven since.</Notice>
      )}
      <Form onSubmit={estimating.mutate}>
        <div className="charge-estimate">
          <PercentField label="How full is it now?" value={estimate} onValue={setEstimate} />
          <Button type="submit" busy={estimating.isPending}>
            Set
          </Button>
        </div>
      </Form>
      <ul className="entries">
        <li>
          <div>
            <strong>{endpoint ? new URL(endpoint.url).host : "Read it from your own system"}</strong>
            <p className="note">
              {!endpoint && "Any URL that answers with the charge in JSON."}
              {endpoint?.checkedAt && `Last asked ${dateTime(endpoint.checkedAt)}`}
            </p>
          </div>
          <div className="row">
            {endpoint && (
              <Button size="small" icon={RefreshCw} runs={refreshing}>
                Ask now
              </Button>
            )}
            <Button size="small" icon={Link2} onClick={() => setEditing(true)}>
              {endpoint ? "Change" : "Connect"} <span className="unseen">the endpoint</span>
            </Button>
          </div>
        </li>
      </ul>
      {endpoint?.failure && <Notice tone="warn">{endpoint.failure}</Notice>}
      <ErrorNotice error={estimating.error ?? refreshing.error} />
      {isEditing && <EndpointDialog vehicle={vehicle} onClose={() => setEditing(false)} />}
    </Card>
  );
}
