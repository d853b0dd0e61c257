import { stored } from "../../api/stored.ts";
import type { TariffDraft } from "../../tariffs/draft.ts";

export interface StationDraft {
  /** Another wallet in this browser begins afresh. */
  owner: string;
  step: "Station" | "Tariff";
  stationId: string;
  name: string;
  ratedKw: string;
  contact?: string;
  timeZone: string;
  tariff: TariffDraft;
}

/** What has been typed and not yet sent, so that a reload loses nothing. */
export const savedDraft = stored<StationDraft | null>("stationDraft", null);
