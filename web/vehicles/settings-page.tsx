import { useMutation } from "@tanstack/react-query";
import { Pencil, Plug } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useLocation, useParams } from "wouter";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { callApi } from "../api/client.ts";
import { useApi } from "../api/use-api.ts";
import { LinkDialog } from "../driver/link/link-dialog.tsx";
import { kw, kwh } from "../format/quantities.ts";
import { Badge } from "../ui/badge.tsx";
import { Button } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { DeleteButton } from "../ui/delete-button.tsx";
import { ErrorNotice, Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { ChargeSource } from "./charge-source.tsx";
import { Schedules } from "./schedules.tsx";
import { SmartChargingCard } from "./smart-charging-card.tsx";
import { VehicleDialog } from "./vehicle-dialog.tsx";

export default function VehicleSettingsPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useApi("GET /api/customer/vehicles/{id}", {
    params: { id },
    live: [{ type: "vehicle", id }, "session"],
  });
  return (
    <Loaded query={query}>
      {(vehicle) => (
        <Page title={vehicle.name} description="Settings and schedules" back={{ href: "/vehicles", label: "Vehicles" }}>
          <div className="columns">
            <div className="stack">
              <SmartChargingCard key={JSON.stringify(vehicle.smartCharging)} vehicle={vehicle} />
              <Schedules vehicle={vehicle} />
            </div>
            <div className="stack">
              <ChargeSource vehicle={vehicle} />
              <Details vehicle={vehicle} />
            </div>
          </div>
        </Page>
      )}
    </Loaded>
  );
}

function Details({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { id, model, plate, notes, batteryWh, maxAcPowerW, maxDcPowerW, ports, cardIds } = vehicle;
  const [isEditing, setEditing] = useState(false);
  const [isLinking, setLinking] = useState(false);
  const [, navigate] = useLocation();
  // Not `useAction`, which would first read again the vehicle that has gone.
  const deleting = useMutation({
    mutationFn: () => callApi("DELETE /api/customer/vehicles/{id}", { params: { id } }),
    onSuccess: () => {
      navigate("/vehicles");
      toast("Deleted");
    },
  });
  const edit = (
    <Button size="small" icon={Pencil} onClick={() => setEditing(true)}>
      Edit <span className="unseen">the vehicle</span>
    </Button>
  );
  return (
    <Card title="Details" actions={edit}>
      {ports.length + cardIds.length === 0 && (
        <Notice tone="warn" title="Chargers cannot recognise it yet">
          Link it at a charger, or edit it to give its MAC address or a card that stands for it.
        </Notice>
      )}
      <Facts>
        {model && <Fact label="Model">{model}</Fact>}
        {plate && <Fact label="Plate">{plate}</Fact>}
        <Fact label="Battery">{batteryWh ? kwh(batteryWh) : "Unknown"}</Fact>
        {maxAcPowerW && <Fact label="AC charging">Up to {kw(maxAcPowerW)}</Fact>}
        {maxDcPowerW && <Fact label="DC charging">Up to {kw(maxDcPowerW)}</Fact>}
        {vehicle.minPowerW && <Fact label="Least power">{kw(vehicle.minPowerW)}</Fact>}
        {!vehicle.canResume && <Fact label="Pauses">Never planned</Fact>}
        {ports.map(({ macAddress, type, blocked }) => (
          <Fact key={macAddress} label={type ? `${type} port` : "Port"}>
            {blocked && <Badge tone="bad">Blocked</Badge>} <code>{macAddress}</code>
          </Fact>
        ))}
        {cardIds.length > 0 && <Fact label="Cards that stand for it">{cardIds.length}</Fact>}
      </Facts>
      {notes && <p className="note">{notes}</p>}
      <Button icon={Plug} onClick={() => setLinking(true)}>
        Link at a charger
      </Button>
      <ErrorNotice error={deleting.error} />
      <DeleteButton label="Delete the vehicle" busy={deleting.isPending} onDelete={() => deleting.mutate()}>
        Its ports stop paying, and its schedules go. Its sessions stay in your history.
      </DeleteButton>
      {isLinking && <LinkDialog vehicle={vehicle} onClose={() => setLinking(false)} />}
      {isEditing && <VehicleDialog vehicle={vehicle} onClose={() => setEditing(false)} />}
    </Card>
  );
}
