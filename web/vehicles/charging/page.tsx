import "./charging.css";
import { Settings2 } from "lucide-react";
import type { ReactNode } from "react";
import { useParams } from "wouter";
import { useApi } from "../../api/use-api.ts";
import { Slot } from "../../slots.tsx";
import { LinkButton } from "../../ui/button.tsx";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Advice } from "./advice.tsx";
import { NoPlan, PlanCard } from "./plan-card.tsx";
import { Status } from "./status.tsx";
import { useCharging } from "./use-charging.ts";

export default function VehiclePage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const vehicleQuery = useApi("GET /api/customer/vehicles/{id}", { params: { id }, live: [{ type: "vehicle", id }] });
  const chargingQuery = useCharging(id);
  const settings = (
    <LinkButton icon={Settings2} href={`/vehicles/${id}/settings`}>
      Settings
    </LinkButton>
  );
  return (
    <Loaded query={vehicleQuery}>
      {(vehicle) => (
        <Page
          title={vehicle.name}
          description={[vehicle.model, vehicle.plate].filter(Boolean).join(" · ")}
          back={{ href: "/vehicles", label: "Vehicles" }}
          actions={settings}
        >
          <Loaded query={chargingQuery}>
            {(charging) => (
              <div className="columns">
                <div className="stack">
                  <Status vehicle={vehicle} charging={charging} />
                  <Advice vehicle={vehicle} charging={charging} />
                  <Slot name="vehicle" vehicleId={id} charging={charging} />
                </div>
                {charging.plan ? <PlanCard charging={charging} plan={charging.plan} /> : <NoPlan vehicle={vehicle} />}
              </div>
            )}
          </Loaded>
        </Page>
      )}
    </Loaded>
  );
}
