import "./registry.css";
import type { ReactNode } from "react";
import type { VehicleView } from "../../backend/sdk/index.ts";

export function BatteryLevel({ charge }: { charge: VehicleView["stateOfCharge"] }): ReactNode {
  if (!charge) return <span className="muted">Unknown</span>;
  return (
    <span className={charge.stale ? "battery-level stale" : "battery-level"}>
      <svg aria-hidden="true">
        <rect width={`${charge.percent}%`} height="100%" />
      </svg>
      {Math.round(charge.percent)}%{charge.stale && <span className="note">old</span>}
    </span>
  );
}
