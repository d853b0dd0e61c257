import type { UseQueryResult } from "@tanstack/react-query";
import type { ChargingView } from "../../../backend/sdk/index.ts";
import { useApi } from "../../api/use-api.ts";

/** A pause begins and ends by the clock, with perhaps no word from the charger. */
const READ_AGAIN_MS = 30_000;

export function useCharging(id: string): UseQueryResult<ChargingView> {
  return useApi("GET /api/customer/vehicles/{id}/charging", {
    params: { id },
    live: [{ type: "vehicle", id }, { type: "plan", id }, "session", "station", "account"],
    everyMs: READ_AGAIN_MS,
  });
}
