import type { ReactNode } from "react";
import type { BulkResultView, BulkRunView } from "../../../backend/api/schemas/bulk-run.ts";
import { Badge, type Tone } from "../../ui/badge.tsx";
import { FORMS, type FormName } from "../commands/forms.ts";

export const RUNS_PATH = "/api/owner/bulk-runs";

export type Status = BulkResultView["status"];

export const LOOKS: Record<Status, [Tone, string]> = {
  sent: ["good", "Sent"],
  pending: ["info", "Pending"],
  offline: ["warn", "Offline"],
  error: ["bad", "Failed"],
  skipped_forbidden: ["neutral", "Not yours"],
};

export const STATUSES = Object.keys(LOOKS) as Status[];

export function titleOf({ command }: BulkRunView): string {
  return command in FORMS ? FORMS[command as FormName].title : command;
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
