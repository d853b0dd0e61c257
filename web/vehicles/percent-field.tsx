import type { ComponentProps, ReactNode } from "react";
import { Field } from "../ui/field.tsx";

export function PercentField(props: ComponentProps<typeof Field>): ReactNode {
  return <Field type="number" inputMode="decimal" unit="%" required min={0} max={100} step="any" {...props} />;
}
