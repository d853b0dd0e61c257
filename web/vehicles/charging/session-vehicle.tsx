import type { ReactNode } from "react";
import { Link } from "wouter";
import { useTimes } from "../../format/times.ts";
import { useCharging } from "./use-charging.ts";
import { explain } from "./words.ts";

interface Props {
  sessionId: string;
  vehicleId: string;
  name: string;
}

/** Whose session is running, and why it is charging or not. Nothing for a vehicle that has been deleted. */
export function SessionVehicle({ sessionId, vehicleId, name }: Props): ReactNode {
  const { dateTime } = useTimes();
  const charging = useCharging(vehicleId).data;
  if (charging?.session?.id !== sessionId) return null;
  return (
    <p>
      <Link href={`/vehicles/${vehicleId}`}>{name}</Link> · {explain(charging, dateTime)}
    </p>
  );
}
