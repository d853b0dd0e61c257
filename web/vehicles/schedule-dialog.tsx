import { type ReactNode, useState } from "react";
import type { ScheduleView, VehicleView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { zoneOptions } from "../format/time-zones.ts";
import { useTimes } from "../format/times.ts";
import { Button, SubmitButton } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Field, Segments, Select } from "../ui/field.tsx";
import { AmountField, PercentField } from "../ui/number-fields.tsx";
import { useDraft } from "../ui/use-draft.ts";
import { PickField } from "./pick-field.tsx";
import { RepeatField } from "./repeat-field.tsx";
import { blankDraft, draftOf, requestOf, type ScheduleDraft } from "./schedule-draft.ts";

const KINDS = { stay: "Ready by a time", start: "Start at a time" };

interface Props {
  /** Absent for a new one. */
  schedule?: ScheduleView;
  /** Absent to let the driver choose. */
  vehicle?: VehicleView;
  nowMs: number;
  onClose(): void;
}

export function ScheduleDialog({ schedule, vehicle, nowMs, onClose }: Props): ReactNode {
  const readersZone = useTimes().timeZone;
  const [draft, bind] = useDraft<ScheduleDraft>({
    ...blankDraft(nowMs, readersZone),
    ...(schedule ? draftOf(schedule) : { vehicleId: vehicle?.id ?? "" }),
  });
  const [hasTried, setTried] = useState(false);
  const isStay = draft.kind === "stay";
  const missing = hasTried && !(isStay ? draft.vehicleId : draft.stationId) ? "Choose one." : undefined;

  const { kind: _, ...changes } = requestOf(draft);
  const saving = useAction(
    () =>
      schedule
        ? callApi("PATCH /api/customer/schedules/{id}", { params: { id: schedule.id }, body: changes })
        : callApi("POST /api/customer/schedules", { body: requestOf(draft) }),
    { done: "Scheduled", onDone: onClose },
  );
  const deleting = useAction((id: string) => callApi("DELETE /api/customer/schedules/{id}", { params: { id } }), {
    done: "Deleted",
    onDone: onClose,
  });

  function submit(): void {
    setTried(true);
    if (isStay ? draft.vehicleId : draft.stationId) saving.mutate();
  }

  const stayFields = (
    <>
      <Field label="Arrives" type="datetime-local" required {...bind("arrival")} />
      <Field label="Leaves" type="datetime-local" required min={draft.arrival} {...bind("departure")} />
      <div className="field-pair">
        <PercentField label="Charge to" min={1} {...bind("target")} />
        <PickField
          label="Where"
          list="locations"
          none="Anywhere"
          name={schedule?.kind === "stay" ? schedule.locationName : null}
          {...bind("locationId")}
        />
      </div>
    </>
  );
  const startFields = (
    <>
      <PickField
        key="station"
        label="Station"
        list="stations"
        none="Choose a station"
        name={schedule?.kind === "start" ? schedule.stationName : null}
        error={missing}
        {...bind("stationId")}
      />
      <div className="field-pair">
        <Field label="Connector" type="number" required min={1} {...bind("connectorId")} />
        <AmountField label="Spend at most" required hint="Each time, from your deposit." {...bind("limit")} />
      </div>
      <Field label="Starts" type="datetime-local" required {...bind("start")} />
    </>
  );

  return (
    <Dialog title={schedule ? "Edit the schedule" : "Add a schedule"} onSubmit={submit} onClose={onClose}>
      {!schedule && <Segments label="Kind of schedule" options={KINDS} {...bind("kind")} />}
      {!vehicle && (
        <PickField
          label="Vehicle"
          list="vehicles"
          none={isStay ? "Choose a vehicle" : "Whichever is plugged in"}
          name={schedule?.vehicleName}
          error={isStay ? missing : undefined}
          {...bind("vehicleId")}
        />
      )}
      {isStay ? stayFields : startFields}
      <RepeatField
        hint={isStay && draft.rule ? "These are the days on which it leaves." : undefined}
        {...bind("rule")}
      />
      <Select label="Time zone" options={zoneOptions(draft.timeZone)} {...bind("timeZone")} />
      <SubmitButton label="Save" action={saving} error={saving.error ?? deleting.error} size="large" />
      {schedule && (
        <Button variant="danger" busy={deleting.isPending} onClick={() => deleting.mutate(schedule.id)}>
          Delete the schedule
        </Button>
      )}
    </Dialog>
  );
}
