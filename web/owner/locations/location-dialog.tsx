import { type ReactNode, useState } from "react";
import type { OwnedLocationView } from "../../../backend/api/schemas/location.ts";
import { type BodyOf, callApi } from "../../api/client.ts";
import { useAction } from "../../api/use-action.ts";
import { useApi } from "../../api/use-api.ts";
import { zoneOptions } from "../../format/time-zones.ts";
import { useTimes } from "../../format/times.ts";
import { SubmitButton } from "../../ui/button.tsx";
import { Checklist } from "../../ui/checklist.tsx";
import { DeleteButton } from "../../ui/delete-button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Field, Select } from "../../ui/field.tsx";
import { KiloField, kiloText, readKilo } from "../../ui/number-fields.tsx";
import { SearchField } from "../../ui/search-field.tsx";
import { useDraft } from "../../ui/use-draft.ts";

function readDegrees(text: string): number | null {
  return text === "" ? null : Number(text);
}

export function LocationDialog({ location, onClose }: { location?: OwnedLocationView; onClose(): void }): ReactNode {
  const readersZone = useTimes().timeZone;
  const [{ name, address, timeZone, latitude, longitude, limit, stationIds }, bind] = useDraft({
    name: location?.name ?? "",
    address: location?.address ?? "",
    timeZone: location?.timeZone ?? readersZone,
    latitude: String(location?.latitude ?? ""),
    longitude: String(location?.longitude ?? ""),
    limit: kiloText(location?.powerLimitW),
    stationIds: location?.stations.map(({ id }) => id) ?? [],
  });
  const [search, setSearch] = useState("");
  const stations = useApi("GET /api/owner/stations", {
    query: { search },
    live: ["admission", "location"],
    keepPrevious: true,
  });
  const options = (stations.data?.items ?? []).map(({ id, name, location: at }) => ({
    value: id,
    label: at && at.id !== location?.id ? `${name} (now at ${at.name})` : name,
  }));

  const body: BodyOf<"POST /api/owner/locations"> = {
    name,
    timeZone,
    stationIds,
    address: address.trim() || null,
    powerLimitW: readKilo(limit),
    latitude: readDegrees(latitude),
    longitude: readDegrees(longitude),
  };
  const saving = useAction(
    () =>
      location
        ? callApi("PATCH /api/owner/locations/{id}", { params: { id: location.id }, body })
        : callApi("POST /api/owner/locations", { body }),
    { done: "Saved", onDone: onClose },
  );
  const deleting = useAction((id: string) => callApi("DELETE /api/owner/locations/{id}", { params: { id } }), {
    done: "Deleted",
    onDone: onClose,
  });

  return (
    <Dialog
      title={location ? "Edit the location" : "Add a location"}
      description="Drivers see its name and where it is."
      onSubmit={saving.mutate}
      onClose={onClose}
    >
      <Field label="Name" required maxLength={100} {...bind("name")} />
      <Field label="Address" maxLength={200} {...bind("address")} />
      <div className="field-pair">
        <Field label="Latitude" type="number" step="any" min={-90} max={90} {...bind("latitude")} />
        <Field label="Longitude" type="number" step="any" min={-180} max={180} {...bind("longitude")} />
      </div>
      <Select label="Time zone" options={zoneOptions(timeZone)} {...bind("timeZone")} />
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
      <SubmitButton label="Save" action={saving} error={saving.error ?? deleting.error} size="large" />
      {location && (
        <DeleteButton
          label="Delete the location"
          busy={deleting.isPending}
          onDelete={() => deleting.mutate(location.id)}
        >
          Its stations stay, but no longer share a power limit.
        </DeleteButton>
      )}
    </Dialog>
  );
}
