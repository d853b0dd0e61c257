import type { UseQueryResult } from "@tanstack/react-query";
import type { StationSettingsBody } from "../../backend/api/routes/owner/stations.ts";
import type { OwnedStationView } from "../../backend/api/schemas/station.ts";
import { request } from "../../backend/sdk/client.ts";
import { client } from "../api/client.ts";
import { type Paged, useApi } from "../api/use-api.ts";

export type StationProps = { station: OwnedStationView };

export function stationHref(id: string, tab = ""): string {
  return `/owner/stations/${encodeURI(id)}${tab && `/${tab}`}`;
}

export function stationPath(id: string): string {
  return `/api/owner/stations/${encodeURIComponent(id)}`;
}

export function useStation(id: string): UseQueryResult<OwnedStationView> {
  return useApi(stationPath(id), { live: [{ type: "station", id }] });
}

export function changeStation(id: string, settings: StationSettingsBody): Promise<OwnedStationView> {
  return request(client, "PATCH", stationPath(id), settings);
}

export function runCommand<Result>(id: string, name: string, input: object): Promise<Result> {
  return request(client, "POST", `${stationPath(id)}/commands/${name}`, input);
}

/** For a filter. An owner of more than fit a list finds the others' figures on their own pages. */
export function useStationOptions(): { value: string; label: string }[] {
  const stations = useApi<Paged<OwnedStationView>>("/api/owner/stations?limit=200", { live: ["admission"] });
  const each = stations.data?.items.map(({ id, name }) => ({ value: id, label: name })) ?? [];
  return [{ value: "", label: "All stations" }, ...each];
}
