import type { ReactNode } from "react";
import { Checkbox, Field } from "../ui/field.tsx";
import { AmountField } from "../ui/number-fields.tsx";
import { readDraft, type TariffDraft } from "./draft.ts";

interface Props {
  draft: TariffDraft;
  /** Of the off-peak hours. */
  timeZone: string;
  onDraft(draft: TariffDraft): void;
}

export function TariffFields({ draft, timeZone, onDraft }: Props): ReactNode {
  const { errors } = readDraft(draft, timeZone);
  const bound = (name: Exclude<keyof TariffDraft, "hasOffPeak">) => ({
    value: draft[name],
    error: errors[name],
    placeholder: "0",
    onValue: (value: string): void => onDraft({ ...draft, [name]: value }),
  });
  return (
    <>
      <AmountField label="Price per kWh" {...bound("perKwh")} />
      <div className="fields">
        <AmountField label="Start fee" {...bound("startFee")} />
        <AmountField label="Per minute charging" {...bound("perMinute")} />
      </div>
      <div className="fields">
        <AmountField label="Per minute idle" hint="Plugged in, not charging." {...bound("idlePerMinute")} />
        <Field label="Free idle time" unit="min" inputMode="decimal" {...bound("graceMinutes")} />
      </div>
      <Checkbox
        label="Another price at off-peak hours"
        checked={draft.hasOffPeak}
        onValue={(hasOffPeak) => onDraft({ ...draft, hasOffPeak })}
      />
      {draft.hasOffPeak && (
        <>
          <AmountField label="Off-peak price per kWh" {...bound("offPeakPerKwh")} />
          <div className="fields">
            <Field type="time" label="From" hint={timeZone.replaceAll("_", " ")} {...bound("offPeakStart")} />
            <Field type="time" label="Until" {...bound("offPeakEnd")} />
          </div>
        </>
      )}
    </>
  );
}
