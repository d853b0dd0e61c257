import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stationKey } from "../../contract/ids.ts";
import type { Plug } from "../../domain/stations/plug.ts";
import type { OcppVersion } from "../../ocpp/version.ts";
import { startLoop } from "../../platform/loop.ts";
import { Problem } from "../../platform/problem.ts";
import { newSecret } from "../../platform/secrets.ts";
import { writeJsonFile } from "../../platform/write-json-file.ts";
import { getStation, loginOf, saveSettings } from "../../stations/settings.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import { findStation } from "../../store/stations/stations.ts";
import { type LocalNetwork, ocppUrl } from "../local-network.ts";
import type { NewStation } from "../network-controls.ts";
import { connectVirtualCharger, type VirtualCharger, type VirtualChargerOptions } from "../virtual-charger/index.ts";
import type { Quirk } from "../virtual-charger/quirks.ts";
import { createSigningMeter } from "../virtual-charger/signing-meter.ts";

export interface FleetStation extends Omit<NewStation, "password"> {
  version: OcppVersion;
  connectors: number;
  /** Of every connector. */
  plugType?: Plug["type"];
}

/** Virtual chargers on a local network. They send their samples by themselves. */
export type Fleet = ReturnType<typeof startFleet>;

type Hardware = Omit<VirtualChargerOptions, "url" | "clock" | "memoryFile" | "onPassword">;

const SAMPLE_INTERVAL_MS = 3000;
const PLAIN_LOGIN = { loginName: null, securityProfile: 1 } as const;

/** The chargers keep their meters in `directory`. */
export function startFleet(network: LocalNetwork, directory: string) {
  const chargers = new Map<string, VirtualCharger>();
  const logins = new Map<string, string>();
  /** The chargers that have received the new password before their station has stored it. */
  const withNewPassword = new Set<string>();
  const isOnline = (id: string): boolean => network.app.services.chargers.isOnline(id);
  const sampling = startLoop({
    name: "the virtual chargers",
    intervalMs: SAMPLE_INTERVAL_MS,
    logger: network.app.services.logger,
    // A disconnected charger gets no answer until it reconnects, and must not delay the others.
    step: () =>
      Promise.all([...chargers].filter(([id]) => isOnline(id)).map(([, one]) => one.tick())).then(() => false),
  });
  // No station's id, and so no charger's file, begins with a bracket.
  const equippedFile = join(directory, "(equipped).json");
  const passwords = new Map<string, string>(
    existsSync(equippedFile) ? JSON.parse(readFileSync(equippedFile, "utf8")) : [],
  );

  async function remove(id: string): Promise<void> {
    const charger = chargers.get(id);
    chargers.delete(id);
    await charger?.close();
  }

  /** A charger that keeps trying its old password could lock out the station's next charger. */
  async function removeIfLockedOut(id: string): Promise<void> {
    const charger = chargers.get(id);
    const station = charger && (await findStation(network.app.services.store.db, id));
    const login = station && JSON.stringify(loginOf(station));
    if (!login || chargers.get(id) !== charger || logins.get(id) === login) return;
    if (withNewPassword.delete(id)) logins.set(id, login);
    else await remove(id);
  }
  const unsubscribe = network.app.services.changes.subscribe((change) => {
    if (change.type === "station" && !isOnline(change.id)) removeIfLockedOut(change.id).catch(() => undefined);
  });

  async function connect(hardware: Hardware): Promise<VirtualCharger> {
    const { id } = hardware;
    const memoryFile = join(directory, `${encodeURIComponent(id)}.json`);
    const charger = await connectVirtualCharger({
      ...hardware,
      onPassword(password) {
        withNewPassword.add(id);
        if (passwords.has(id)) writeJsonFile(equippedFile, [...passwords.set(id, password)], 0o600);
      },
      url: ocppUrl(network, id),
      clock: network.clock,
      memoryFile,
    });
    logins.set(id, JSON.stringify(loginOf(await getStation(network.app.services.store.db, id))));
    const earlier = chargers.get(id);
    chargers.set(id, charger);
    await earlier?.close();
    network.app.services.changes.publish({ type: "station", id });
    return charger;
  }

  /** Its meter signs nothing, so that a real charger can take its place with no change but the password. */
  async function connectEquipped(id: string, password: string, quirks?: Quirk[]): Promise<void> {
    const { ratedPowerW } = await getStation(network.app.services.store.db, id);
    await connect({ id, password, ratedPowerW, quirks, version: "2.0.1", connectors: 2 });
  }

  return {
    /** Admits the station unless an earlier run has, and connects its charger. */
    async add(station: FleetStation) {
      const { id, version, connectors, ratedPowerW } = station;
      const password = newSecret();
      await register(network, { ...station, password });
      const meter = createSigningMeter(id);
      await saveSettings(network.app.services, id, { meterKeys: [{ publicKey: meter.publicKey }] });
      return connect({ id, password, version, connectors, ratedPowerW, meter });
    },
    /** Gives a station that someone has set up a charger, under a new password. `restore` brings it back in later runs. */
    async equip(id: string, quirks?: Quirk[]) {
      if (isOnline(id)) throw new Problem("conflict", "stationOnline", `A charger is connected as ${id} already.`);
      await remove(id);
      const password = newSecret();
      await saveSettings(network.app.services, id, { ...PLAIN_LOGIN, password, meterKeys: [] });
      writeJsonFile(equippedFile, [...passwords.set(id, password)], 0o600);
      await connectEquipped(id, password, quirks);
    },
    async restore() {
      // One whose password its owner has since replaced is refused, and stays offline.
      await Promise.allSettled(
        [...passwords].filter(([id]) => !chargers.has(id)).map((login) => connectEquipped(...login)),
      );
    },
    remove,
    /** The stations whose virtual charger is connected. */
    ids: () => [...chargers.keys()].filter(isOnline),
    charger(stationId: string) {
      const charger = chargers.get(stationId);
      if (!charger) throw new Problem("notFound", "notVirtual", `${stationId} is not one of the virtual chargers.`);
      return charger;
    },
    /** Moves the network's clock, and brings every running charge up to it. */
    advance: (seconds: number) => network.advance(seconds).then(sampling.run),
    /** Cuts the power. A charge that was running is closed at its last reading when its charger is next added. */
    async close() {
      unsubscribe();
      await Promise.all([sampling.stop(), ...[...chargers.values()].map((charger) => charger.close())]);
    },
  };
}

/** An earlier run may have ended between the admission and the settings. What an owner has changed since stays. */
async function register(network: LocalNetwork, station: FleetStation & NewStation): Promise<void> {
  const { id, password, name, timeZone, connectors, plugType: type } = station;
  const { services } = network.app;
  if (!(await findAdmission(services.store.db, stationKey(id)))) await network.addStation(station);
  else if (await findStation(services.store.db, id)) await saveSettings(services, id, { ...PLAIN_LOGIN, password });
  else await saveSettings(services, id, { password, name, timeZone });
  if (type && (await getStation(services.store.db, id)).plugs === null)
    await saveSettings(services, id, {
      plugs: Array.from({ length: connectors }, (_, at) => ({ connectorId: at + 1, type })),
    });
}
