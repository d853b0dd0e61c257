import type { ReactNode } from "react";
import { SESSION_STATUSES, type SessionStatus } from "../../backend/domain/sessions/session.ts";
import { SESSION_LOOKS } from "../ui/badge.tsx";
import { Select } from "../ui/field.tsx";

const OPTIONS = [
  { value: "" as const, label: "Any status" },
  ...SESSION_STATUSES.map((value) => ({ value, label: SESSION_LOOKS[value][1] })),
];

interface Props {
  value: SessionStatus | undefined;
  onValue(status: SessionStatus | undefined): void;
  hideLabel?: boolean;
}

export function StatusFilter({ value, onValue, hideLabel }: Props): ReactNode {
  return (
    <Select
      label="Status"
      hideLabel={hideLabel}
      options={OPTIONS}
      value={value ?? ""}
      onValue={(status) => onValue(status || undefined)}
    />
  );
}
