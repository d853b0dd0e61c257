import type { ReactNode } from "react";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { type BodyOf, callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { zoneOptions } from "../format/time-zones.ts";
import { Button } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Checkbox, Field, Select } from "../ui/field.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { PercentField } from "../ui/number-fields.tsx";
import { useDraft } from "../ui/use-draft.ts";

export function SmartChargingCard({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { targetPercent, minimumPercent, ...saved } = vehicle.smartCharging;
  const [draft, bind] = useDraft({ ...saved, target: String(targetPercent), minimum: String(minimumPercent) });
  const { target, minimum, ...rest } = draft;
  const body: BodyOf<"PATCH /api/customer/vehicles/{id}"> = {
    smartCharging: { ...rest, targetPercent: Number(target), minimumPercent: Number(minimum) },
  };
  const saving = useAction(() => callApi("PATCH /api/customer/vehicles/{id}", { params: { id: vehicle.id }, body }), {
    done: "Saved",
  });

  return (
    <Card
      title="Smart charging"
      description="For every day on which no schedule says otherwise."
      onSubmit={saving.mutate}
    >
      <Checkbox label="Charge when it is cheapest" checked={draft.enabled} onValue={bind("enabled").onValue} />
      <div className="field-pair">
        <PercentField label="Target" min={1} hint="By the time below." {...bind("target")} />
        <PercentField label="Minimum" hint="At once, at any price." {...bind("minimum")} />
      </div>
      <div className="field-pair">
        <Field label="Ready by" type="time" required {...bind("readyBy")} />
        <Select label="Time zone" options={zoneOptions(draft.timeZone)} {...bind("timeZone")} />
      </div>
      <ErrorNotice error={saving.error} />
      <Button type="submit" variant="primary" busy={saving.isPending}>
        Save <span className="unseen">smart charging</span>
      </Button>
    </Card>
  );
}
