import { join } from "node:path";
import { stationKey } from "../../contract/ids.ts";
import type { OcppVersion } from "../../ocpp/events.ts";
import { startLoop } from "../../runtime/loop.ts";
import { Problem } from "../../runtime/problem.ts";
import { newSecret } from "../../runtime/secrets.ts";
import { saveSettings } from "../../stations/settings.ts";
import { findAdmission } from "../../store/admissions.ts";
import { findStation } from "../../store/stations.ts";
import type { LocalNetwork, NewStation } from "../local-network.ts";
import { connectVirtualCharger, type VirtualCharger } from "../virtual-charger/index.ts";
import { createSigningMeter } from "../virtual-charger/signing-meter.ts";

export interface FleetStation extends Omit<NewStation, "password"> {
  version: OcppVersion;
  connectors: number;
}

/** Virtual chargers on a local network. They send their samples by themselves. */
export interface Fleet {
  /** Admits the station unless an earlier run has, and connects its charger. */
  add(station: FleetStation): Promise<VirtualCharger>;
  charger(stationId: string): VirtualCharger;
  /** Moves the network's clock, and brings every running charge up to it. */
  advance(seconds: number): Promise<void>;
  /** Cuts the power. A charge that was running is closed at its last reading when its charger is next added. */
  close(): Promise<void>;
}

const SAMPLE_INTERVAL_MS = 3000;

/** The chargers keep their meters in `directory`. */
export function startFleet(network: LocalNetwork, directory: string): Fleet {
  const chargers = new Map<string, VirtualCharger>();
  const sampling = startLoop({
    name: "the virtual chargers",
    intervalMs: SAMPLE_INTERVAL_MS,
    logger: network.app.services.logger,
    step: () => Promise.all([...chargers.values()].map((charger) => charger.tick())).then(() => false),
  });

  return {
    async add(station) {
      const { id, version, connectors, ratedPowerW } = station;
      const password = newSecret();
      await register(network, { ...station, password });
      const meter = createSigningMeter(id);
      await saveSettings(network.app.services, id, { meterKeys: [{ publicKey: meter.publicKey }] });
      const charger = await connectVirtualCharger({
        ...{ id, password, version, connectors, ratedPowerW, meter },
        url: `${network.app.url.replace(/^http/, "ws")}/ocpp/${encodeURIComponent(id)}`,
        clock: network.clock,
        memoryFile: join(directory, `${encodeURIComponent(id)}.json`),
      });
      chargers.set(id, charger);
      return charger;
    },
    charger(stationId) {
      const charger = chargers.get(stationId);
      if (!charger) throw new Problem("notFound", "notVirtual", `${stationId} is not one of the virtual chargers.`);
      return charger;
    },
    advance: (seconds) => network.advance(seconds).then(sampling.run),
    async close() {
      await Promise.all([sampling.stop(), ...[...chargers.values()].map((charger) => charger.close())]);
    },
  };
}

/** An earlier run may have ended between the admission and the settings. What an owner has changed since stays. */
async function register(network: LocalNetwork, station: NewStation): Promise<void> {
  const { id, password, name, timeZone } = station;
  const { services } = network.app;
  if (!(await findAdmission(services.store.db, stationKey(id)))) await network.addStation(station);
  else if (await findStation(services.store.db, id)) await saveSettings(services, id, { password });
  else await saveSettings(services, id, { password, name, timeZone });
}
