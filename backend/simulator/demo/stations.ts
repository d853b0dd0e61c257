import { parseAmount as chg } from "../../domain/pricing/amount.ts";
import { FREE_TARIFF, PRESETS } from "../../domain/pricing/tariff.ts";
import type { FleetStation } from "./fleet.ts";

const timeZone = "Europe/Berlin";

/** Where the narrated charge takes place. */
export const HARBOUR: FleetStation = {
  id: "HARBOUR",
  name: "Harbour rapid charger",
  version: "2.0.1",
  connectors: 2,
  ratedPowerW: 150_000,
  plugType: "CCS2",
  timeZone,
  tariff: { ...FREE_TARIFF, startFee: chg("1"), perKwh: chg("0.6") },
};

/** Where the generated history's failures take place. */
export const MARKET: FleetStation = {
  id: "MARKET",
  name: "Market square",
  version: "1.6",
  connectors: 2,
  ratedPowerW: 50_000,
  plugType: "CCS2",
  timeZone,
  tariff: { ...FREE_TARIFF, perKwh: chg("0.5"), idlePerMinute: chg("0.1"), idleGraceSeconds: 600 },
};

/** Where the demo driver's vehicle spends the night. */
export const GARAGE: FleetStation = {
  id: "GARAGE",
  name: "Shared garage",
  version: "1.6",
  connectors: 1,
  ratedPowerW: 11_000,
  plugType: "Type 2",
  timeZone,
  tariff: {
    ...FREE_TARIFF,
    perKwh: chg("0.4"),
    offPeakPerKwh: chg("0.2"),
    offPeakStartMinute: 22 * 60,
    offPeakEndMinute: 6 * 60,
    timeZone,
  },
};

export const DEMO_STATIONS: FleetStation[] = [
  HARBOUR,
  {
    id: "MOTORWAY",
    name: "Motorway services",
    version: "2.1",
    connectors: 4,
    ratedPowerW: 350_000,
    plugType: "CCS2",
    timeZone,
    tariff: PRESETS.fast.id,
  },
  MARKET,
  {
    id: "OFFICE",
    name: "Office car park",
    version: "2.0.1",
    connectors: 2,
    ratedPowerW: 22_000,
    plugType: "Type 2",
    timeZone,
    tariff: PRESETS.normal.id,
  },
  GARAGE,
];
