import { type ReactNode, useState } from "react";
import type { PowerView } from "../../../backend/stations/power/overview.ts";
import { useAction } from "../../api/use-action.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { TextArea } from "../../ui/field.tsx";
import { type CommandInput, sendCommand } from "../commands/send.ts";
import type { PowerProps } from "./words.ts";

/** One to start from, with an id and a stack level that replace nothing. */
function example({ profiles, schedule }: PowerView): string {
  const own = profiles.filter(({ origin }) => origin === "profile");
  const defaults = profiles.filter(({ purpose, connectorId }) => purpose === "default" && connectorId === 0);
  const csChargingProfiles = {
    chargingProfileId: Math.max(0, ...own.map(({ id }) => id)) + 1,
    stackLevel: Math.max(-1, ...defaults.map(({ stackLevel }) => stackLevel)) + 1,
    chargingProfilePurpose: "TxDefaultProfile",
    chargingProfileKind: "Recurring",
    recurrencyKind: "Daily",
    chargingSchedule: {
      startSchedule: `${schedule.periods[0]?.from.slice(0, 10)}T00:00:00Z`,
      chargingRateUnit: "A",
      chargingSchedulePeriod: [
        { startPeriod: 0, limit: 32 },
        { startPeriod: 16 * 3600, limit: 10 },
        { startPeriod: 20 * 3600, limit: 32 },
      ],
    },
  };
  return JSON.stringify({ connectorId: 0, csChargingProfiles }, null, 2).replace(
    /\{\s+("startPeriod".*)\s+(.*)\s+\}/g,
    "{ $1 $2 }",
  );
}

/** The server checks its shape. */
function readJson(text: string): CommandInput<"set-charging-profile"> {
  try {
    return JSON.parse(text.trim());
  } catch (cause) {
    throw new Error(`This is not JSON: ${(cause as Error).message}`);
  }
}

export function ProfileDialog({ station, power, onClose }: PowerProps & { onClose(): void }): ReactNode {
  const [text, setText] = useState(() => example(power));
  const sending = useAction(async () => sendCommand(station.id, "set-charging-profile", readJson(text)), {
    done: "The charger has accepted the profile",
    onDone: onClose,
  });
  return (
    <Dialog
      title="Add a profile"
      description="Edit this one, which lowers the current from 16:00 to 20:00 UTC, or paste one from the charger's manual."
      onSubmit={sending.mutate}
      onClose={onClose}
    >
      <TextArea
        label="The profile, as in OCPP 1.6 or 2.x"
        hint="It replaces a profile with the same id."
        rows={17}
        value={text}
        onValue={setText}
      />
      <SubmitButton label="Send to the charger" action={sending} />
    </Dialog>
  );
}
