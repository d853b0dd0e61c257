import { type ReactNode, useState } from "react";
import type { LocationChanges } from "../../../backend/api/routes/owner/locations.ts";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import type { OwnedStationView } from "../../../backend/api/schemas/station.ts";
import { request } from "../../../backend/sdk/client.ts";
import { client, withQuery } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { type Paged, useApi } from "../../api/use-api.ts";
import { zoneOptions } from "../../format/time-zones.ts";
import { useTimes } from "../../format/times.ts";
import { Button } from "../../ui/button.tsx";
import { Checklist } from "../../ui/checklist.tsx";
import { DeleteButton } from "../../ui/delete-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Form, Select } from "../../ui/field.tsx";
import { KiloField, kiloText, readKilo } from "../../ui/kilo-field.tsx";
import { ErrorNotice } from "../../ui/notice.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { useDraft } from "../../ui/use-draft.ts";

export const LOCATIONS = "/api/owner/locations";

function readDegrees(text: string): number | null {
  return text === "" ? null : Number(text);
}

export function LocationDialog({ location, onClose }: { location?: OwnedLocationView; onClose(): void }): ReactNode {
  const readersZone = useTimes().timeZone;
  const [{ address, latitude, longitude, limit, ...rest }, bind] = useDraft({
    name: location?.name ?? "",
    address: location?.address ?? "",
    timeZone: location?.timeZone ?? readersZone,
    latitude: String(location?.latitude ?? ""),
    longitude: String(location?.longitude ?? ""),
    limit: kiloText(location?.powerLimitW),
    stationIds: location?.stations.map(({ id }) => id) ?? [],
  });
  const [search, setSearch] = useState("");
  const stations = useApi<Paged<OwnedStationView>>(withQuery("/api/owner/stations", { search }), {
    keepPrevious: true,
  });
  const options = (stations.data?.items ?? []).map(({ id, name, location: at }) => ({
    value: id,
    label: at && at.id !== location?.id ? `${name} (now at ${at.name})` : name,
  }));

  const body: LocationChanges = {
    ...rest,
    address: address.trim() || null,
    powerLimitW: readKilo(limit),
    latitude: readDegrees(latitude),
    longitude: readDegrees(longitude),
  };
  const path = location ? `${LOCATIONS}/${location.id}` : LOCATIONS;
  const saving = useAction(() => request(client, location ? "PATCH" : "POST", path, body), {
    done: "Saved",
    onDone: onClose,
  });
  const deleting = useAction(() => request(client, "DELETE", path), { done: "Deleted", onDone: onClose });

  return (
    <Dialog
      title={location ? "Edit the location" : "Add a location"}
      description="Drivers see its name and where it is."
      onClose={onClose}
    >
      <Form onSubmit={saving.mutate}>
        <Field label="Name" required maxLength={100} {...bind("name")} />
        <Field label="Address" maxLength={200} {...bind("address")} />
        <div className="field-pair">
          <Field label="Latitude" type="number" step="any" min={-90} max={90} {...bind("latitude")} />
          <Field label="Longitude" type="number" step="any" min={-180} max={180} {...bind("longitude")} />
        </div>
        <Select label="Time zone" options={zoneOptions(rest.timeZone)} {...bind("timeZone")} />
        <KiloField
          label="Site power limit"
          unit="kW"
          hint="What its stations may draw together. Empty for no limit."
          range={{ min: 1000, max: 1e9 }}
          {...bind("limit")}
        />
        <Checklist
          label="Stations"
          hint={options.length === 0 ? "None found." : undefined}
          options={options}
          {...bind("stationIds")}
        />
        {(search || stations.isPlaceholderData || stations.data?.hasMore) && (
          <SearchField label="Search your stations" onSearch={setSearch} />
        )}
        <ErrorNotice error={saving.error ?? deleting.error} />
        <Button type="submit" variant="primary" size="large" busy={saving.isPending}>
          Save
        </Button>
        {location && (
          <DeleteButton label="Delete the location" busy={deleting.isPending} onDelete={() => deleting.mutate()}>
            Its stations stay, but no longer share a power limit.
          </DeleteButton>
        )}
      </Form>
    </Dialog>
  );
}
