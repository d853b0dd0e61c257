import type { ReactNode } from "react";
import { SESSION_STATUSES } from "../../backend/domain/sessions/session.ts";
import { SESSION_LOOKS } from "../ui/badge.tsx";
import { Select } from "../ui/field.tsx";

const OPTIONS = [
  { value: "", label: "Any status" },
  ...SESSION_STATUSES.map((value) => ({ value, label: SESSION_LOOKS[value][1] })),
];

export function StatusFilter(props: { value: string; onValue(status: string): void; hideLabel?: boolean }): ReactNode {
  return <Select label="Status" options={OPTIONS} {...props} />;
}
