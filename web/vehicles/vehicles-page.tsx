import "./registry.css";
import { Car, FileUp } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { VehicleView } from "../../backend/sdk/index.ts";
import { usePagedApi } from "../api/use-api.ts";
import { kwh } from "../format/quantities.ts";
import { Badge } from "../ui/badge.tsx";
import { AddButton, Button, LinkButton } from "../ui/button.tsx";
import { Card } from "../ui/card.tsx";
import { Page } from "../ui/page.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { Empty } from "../ui/states.tsx";
import { type Column, PagedTable } from "../ui/table.tsx";
import { BatteryLevel } from "./battery-level.tsx";
import { ImportDialog } from "./import-dialog.tsx";
import { Schedules } from "./schedules.tsx";
import { VehicleDialog } from "./vehicle-dialog.tsx";

const COLUMNS: Column<VehicleView>[] = [
  {
    header: "Vehicle",
    cell: ({ id, name, model, plate }) => (
      <div>
        <Link href={`/vehicles/${id}`}>
          <strong>{name}</strong>
        </Link>
        <p className="note">{[model, plate !== name && plate].filter(Boolean).join(" · ")}</p>
      </div>
    ),
  },
  { header: "Charge", cell: ({ stateOfCharge }) => <BatteryLevel charge={stateOfCharge} /> },
  { header: "Battery", cell: ({ batteryWh }) => (batteryWh ? kwh(batteryWh) : <span className="muted">Unknown</span>) },
  {
    header: "Smart charging",
    cell: ({ smartCharging: { enabled, targetPercent, readyBy }, ports, cardIds }) => {
      if (ports.length + cardIds.length === 0) return <Badge tone="warn">No port or card</Badge>;
      return enabled ? <Badge tone="good">{`${targetPercent}% by ${readyBy}`}</Badge> : <Badge>Off</Badge>;
    },
  },
  {
    header: "Change",
    cell: ({ id, name }) => (
      <LinkButton size="small" href={`/vehicles/${id}/settings`}>
        Settings <span className="unseen">of {name}</span>
      </LinkButton>
    ),
  },
];

export default function VehiclesPage(): ReactNode {
  const [search, setSearch] = useState("");
  const [dialog, setDialog] = useState<"add" | "import">();
  const vehicles = usePagedApi(
    "GET /api/customer/vehicles",
    { query: { search }, live: ["vehicle", "session"] },
    { limit: 10 },
  );
  const isSearching = search !== "" || vehicles.query.isPlaceholderData;
  const hasAny = isSearching || Boolean(vehicles.query.data?.items.length);

  const actions = (
    <>
      <AddButton label="Add a vehicle" onClick={() => setDialog("add")} />
      <Button icon={FileUp} onClick={() => setDialog("import")}>
        Import a fleet
      </Button>
    </>
  );
  const empty = isSearching ? (
    <Empty icon={Car} title="No vehicle matches">
      Try a part of its name, model or plate, or its whole MAC address.
    </Empty>
  ) : (
    <Empty icon={Car} title="No vehicles yet" action={actions}>
      Plug in and walk away: your vehicle is recognised, charged when it is cheapest, and paid for from your deposit.
    </Empty>
  );

  return (
    <Page title="Vehicles" actions={hasAny && actions}>
      {hasAny && <SearchField label="Search by name, plate or MAC address" onSearch={setSearch} />}
      <Card>
        <PagedTable list={vehicles} label="Your vehicles" columns={COLUMNS} empty={empty} />
      </Card>
      <Schedules />
      {dialog === "add" && <VehicleDialog onClose={() => setDialog(undefined)} />}
      {dialog === "import" && <ImportDialog onClose={() => setDialog(undefined)} />}
    </Page>
  );
}
