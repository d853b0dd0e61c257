import type { UseQueryResult } from "@tanstack/react-query";
import type { OwnedStationView } from "../../backend/api/schemas/station.ts";
import { type BodyOf, callApi } from "../api/client.ts";
import { useApi } from "../api/use-api.ts";

export type StationProps = { station: OwnedStationView };

export function stationHref(id: string, tab = ""): string {
  return `/owner/stations/${encodeURI(id)}${tab && `/${tab}`}`;
}

export function useStation(id: string): UseQueryResult<OwnedStationView> {
  return useApi("GET /api/owner/stations/{id}", { params: { id }, live: [{ type: "station", id }] });
}

export type StationSettings = BodyOf<"PATCH /api/owner/stations/{id}">;

export function changeStation(id: string, settings: StationSettings): Promise<OwnedStationView> {
  return callApi("PATCH /api/owner/stations/{id}", { params: { id }, body: settings });
}

/** For a filter. An owner of more than fit a list finds the others' figures on their own pages. */
export function useStationOptions(): { value: string; label: string }[] {
  const stations = useApi("GET /api/owner/stations", { query: { limit: 200 }, live: ["admission"] });
  const archive = useApi("GET /api/owner/stations", { query: { limit: 200, archived: true }, live: ["admission"] });
  const each = [stations, archive]
    .flatMap(({ data }) => data?.items ?? [])
    .map(({ id, name, archived }) => ({ value: id, label: archived ? `${name} (archived)` : name }));
  return [{ value: "", label: "All stations" }, ...each];
}
