import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import { request } from "../../../backend/sdk/client.ts";
import { client } from "../../api/client.ts";
import { useApi } from "../../api/use-api.ts";
import { type StationProps, stationPath } from "../stations.ts";

export function sendCommand<Result>(stationId: string, name: string, input: object = {}): Promise<Result> {
  return request(client, "POST", `${stationPath(stationId)}/commands/${name}`, input);
}

/** Asks the charger itself, while it is online. */
export function useReading<Result>({ id, online }: StationProps["station"], name: string): UseQueryResult<Result> {
  return useQuery({
    queryKey: [name, id],
    queryFn: () => sendCommand<Result>(id, name),
    enabled: online,
    retry: false,
  });
}

export function useControl(id: string): UseQueryResult<ControlView> {
  return useApi(`${stationPath(id)}/control`, { live: [{ type: "station", id }] });
}
