import { Coins, MapPin, Pencil, PlugZap } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import { usePagedApi } from "../../api/use-api.ts";
import { kw } from "../../format/quantities.ts";
import { AddButton, Button, LinkButton } from "../../ui/button.tsx";
import { Card, Stat, Stats } from "../../ui/card.tsx";
import { Page } from "../../ui/page.tsx";
import { Empty } from "../../ui/states.tsx";
import { PagedList } from "../../ui/table.tsx";
import { useMay } from "../staff/employer.ts";
import { stationHref } from "../stations.ts";
import { EnergyPricesDialog, EnergySaving } from "./energy-prices.tsx";
import { ExpectedVisits } from "./expected-visits.tsx";
import { LocationDialog } from "./location-dialog.tsx";

export default function LocationsPage(): ReactNode {
  const locations = usePagedApi("GET /api/owner/locations", { live: ["location"] }, { limit: 12 });
  const [editing, setEditing] = useState<{ location?: OwnedLocationView }>();
  const add = useMay()("operate") && <AddButton label="Add a location" onClick={() => setEditing({})} />;
  const empty = (
    <Card>
      <Empty icon={MapPin} title="No locations yet" action={add}>
        Group the stations that share a grid connection, and show drivers where they are.
      </Empty>
    </Card>
  );
  return (
    <Page title="Locations" actions={Boolean(locations.query.data?.items.length) && add}>
      <PagedList list={locations} empty={empty}>
        {(items) => (
          <div className="columns">
            {items.map((location) => (
              <LocationCard key={location.id} location={location} onEdit={() => setEditing({ location })} />
            ))}
          </div>
        )}
      </PagedList>
      {editing && <LocationDialog {...editing} onClose={() => setEditing(undefined)} />}
    </Page>
  );
}

function LocationCard({ location, onEdit }: { location: OwnedLocationView; onEdit(): void }): ReactNode {
  const { name, address, timeZone, powerLimitW, stations } = location;
  const [isPricing, setPricing] = useState(false);
  const mayChange = useMay()("operate");
  const edit = mayChange && (
    <Button size="small" icon={Pencil} onClick={onEdit}>
      Edit <span className="unseen">{name}</span>
    </Button>
  );
  return (
    <Card title={name} description={address ?? timeZone.replaceAll("_", " ")} actions={edit}>
      <Stats>
        <Stat label="Site limit" value={powerLimitW ? kw(powerLimitW) : "None"} />
        <Stat label="Stations" value={String(stations.length)} />
      </Stats>
      {stations.length > 0 && (
        <div className="row">
          {stations.map((station) => (
            <LinkButton key={station.id} size="small" icon={PlugZap} href={stationHref(station.id)}>
              {station.name} <span className="muted">{kw(station.ratedPowerW)}</span>
            </LinkButton>
          ))}
        </div>
      )}
      {location.hasEnergyPrices && <EnergySaving location={location} />}
      {mayChange && (
        <Button icon={Coins} onClick={() => setPricing(true)}>
          Energy prices <span className="unseen">at {name}</span>
        </Button>
      )}
      {isPricing && <EnergyPricesDialog location={location} onClose={() => setPricing(false)} />}
      <ExpectedVisits location={location} />
    </Card>
  );
}
