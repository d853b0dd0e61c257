import type { ReactNode } from "react";
import type { BulkResultView, BulkRunView } from "../../../backend/api/schemas/bulk-run.ts";
import { Badge, type Look } from "../../ui/badge.tsx";
import type { CommandForm } from "../commands/form.ts";
import { FORMS, type FormName } from "../commands/forms.ts";

export type Status = BulkResultView["status"];

export const LOOKS: Record<Status, Look> = {
  sent: ["good", "Sent"],
  pending: ["info", "Pending"],
  offline: ["warn", "Offline"],
  error: ["bad", "Failed"],
  skipped_forbidden: ["neutral", "Not yours"],
};

export const STATUSES = Object.keys(LOOKS) as Status[];

/** A run that was made through the API may be of a command that has no form. */
function formOf(command: string): CommandForm {
  return FORMS[command as FormName] ?? { title: command, fields: [] };
}

export function titleOf({ command }: BulkRunView): string {
  return formOf(command).title;
}

export function inWords({ command, input }: BulkRunView): string[] {
  return Object.entries(input).map(([name, value]) => {
    const field = formOf(command).fields.find((one) => one.name === name);
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return `${field?.label ?? name}: ${field?.options?.[text] ?? text}`;
  });
}

export function Counts({ counts }: Pick<BulkRunView, "counts">): ReactNode {
  return (
    <span className="row">
      {STATUSES.filter((status) => counts[status] > 0).map((status) => (
        <Badge key={status} tone={LOOKS[status][0]}>
          {counts[status]} {LOOKS[status][1].toLowerCase()}
        </Badge>
      ))}
    </span>
  );
}
