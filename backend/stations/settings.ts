import type { Address } from "viem";
import { stationKey } from "../contract/ids.ts";
import type { RegisteredKey } from "../domain/ocmf/registered-keys.ts";
import { hasPreviousOwnersLogin } from "../domain/stations/hand-over.ts";
import type { Plug } from "../domain/stations/plug.ts";
import { isSamePassword, type StationLogin } from "../ocpp/login.ts";
import { hashPassword } from "../ocpp/password.ts";
import { findProtocol } from "../ocpp/protocols.ts";
import { Problem } from "../platform/problem.ts";
import { findAdmission } from "../store/chain/admissions.ts";
import { guards } from "../store/guards.ts";
import type { Db } from "../store/schema.ts";
import { findLiveSessions } from "../store/sessions/sessions.ts";
import { findStation, insertStation, type Station, updateStation } from "../store/stations/stations.ts";
import type { StationsContext } from "./context.ts";

/** How a charger connects. What is left out stays as it is. */
export interface StationSettings {
  name?: string;
  timeZone?: string;
  loginName?: string | null;
  password?: string | Uint8Array;
  securityProfile?: 1 | 2 | 3;
  certificateFingerprint?: string | null;
  assumeOcpp16?: boolean;
  holdBoot?: boolean;
  /** Replaces the whole list, for sessions that begin from now on. */
  meterKeys?: RegisteredKey[];
  plugs?: Plug[];
  archived?: boolean;
}

export async function getStation(db: Db, id: string): Promise<Station> {
  const station = await findStation(db, id);
  if (!station) throw new Problem("notFound", "unknownStation", `There is no station ${id}.`);
  return station;
}

/**
 * Creates or changes the settings of a station that the registrar has admitted.
 * @param askedBy The owner who asked, as the station may have changed hands since. The present one by default.
 */
export async function saveSettings(
  context: StationsContext,
  id: string,
  settings: StationSettings,
  askedBy?: Address,
): Promise<Station> {
  const { password, assumeOcpp16, holdBoot, meterKeys, plugs, archived, ...plain } = settings;
  const changes = {
    ...Object.fromEntries(Object.entries(plain).filter(([, value]) => value !== undefined)),
    ...(password !== undefined && { passwordHash: await hashPassword(password), pendingPasswordHashes: null }),
    ...(meterKeys && { meterKeys: JSON.stringify(meterKeys) }),
    ...(plugs && { plugs: JSON.stringify(plugs) }),
    ...(assumeOcpp16 !== undefined && { assumeOcpp16: assumeOcpp16 ? (1 as const) : (0 as const) }),
    ...(holdBoot === true && { holdsBoot: 1 as const }),
    ...(holdBoot === false && { holdsBoot: 0 as const, isPending: 0 as const }),
  };

  return context.store.write(
    async ({ db, afterCommit }) => {
      const key = stationKey(id);
      const admission = await findAdmission(db, key);
      if (!admission) {
        throw new Problem("notFound", "notAdmitted", `The registrar has not admitted a station ${id}.`);
      }
      const before = await findStation(db, id);
      if (!before)
        await insertStation(db, {
          ...BLANK_SETTINGS,
          id,
          key,
          name: id,
          setUpBy: admission.owner,
          createdAtMs: context.clock.nowMs(),
        });
      const login = await loginChanges(before, settings, askedBy ?? admission.owner);
      const revoked = before && replacesLogin(before, settings) ? { pendingFingerprints: null } : {};
      if (
        archived &&
        (await findLiveSessions(db, id)).some(({ funding, control }) => funding !== "none" || control.isGift)
      )
        throw new Problem(
          "conflict",
          "stationBusy",
          "A session is under way here. Archive the station once it has ended.",
        );
      const archive = archived === undefined ? {} : { archivedBy: archived ? admission.owner : null };
      await updateStation(db, id, { ...login, ...revoked, ...archive, ...changes });

      const station = await getStation(db, id);
      // A password that was changed because it leaked must not leave whoever stole it connected.
      const hasNewLogin = before && JSON.stringify(loginOf(before)) !== JSON.stringify(loginOf(station));
      afterCommit(() => {
        if (hasNewLogin) context.chargers.disconnect(id);
        else if (before?.isPending && !station.isPending) askForBoot(context, station);
        context.changes.publish({ type: "station", id });
      });
      return station;
    },
    { guard: guards.station(id) },
  );
}

/** Whoever had the old login may have had a certificate issued with it. */
function replacesLogin(before: Station, { password, certificateFingerprint }: StationSettings): boolean {
  const isNewPin = certificateFingerprint !== undefined && certificateFingerprint !== before.certificateFingerprint;
  return password !== undefined || isNewPin || hasPreviousOwnersLogin(before);
}

/** A charger that does not obey sends its boot again within a minute. */
function askForBoot({ chargers }: StationsContext, { id, ocppVersion }: Station): void {
  const protocol = findProtocol(ocppVersion);
  const call = protocol?.control.triggerMessage("boot");
  if (protocol && call) void chargers.call(id, protocol.version, call);
}

/** Records who chose the charger's login, if the settings choose one. The previous owner's password is no new choice. */
async function loginChanges(
  before: Station | undefined,
  { password, certificateFingerprint, securityProfile = before?.securityProfile }: StationSettings,
  loginSetBy: Address,
): Promise<Partial<Station>> {
  const inheritedHash = before && hasPreviousOwnersLogin(before) ? before.passwordHash : null;
  if (password !== undefined && inheritedHash && (await isSamePassword(password, inheritedHash))) return {};
  if ((securityProfile === 3 ? certificateFingerprint : password) === undefined) return {};
  // The previous owner's other credential must not work again after a change of profile.
  if (securityProfile !== 3) {
    const isInherited = before && hasPreviousOwnersLogin(before) && certificateFingerprint === undefined;
    return isInherited ? { loginSetBy, certificateFingerprint: null } : { loginSetBy };
  }
  return inheritedHash ? { loginSetBy, passwordHash: null, pendingPasswordHashes: null } : { loginSetBy };
}

export function loginOf(station: Station): StationLogin {
  return {
    loginName: station.loginName ?? undefined,
    passwordHash: station.passwordHash ?? undefined,
    pendingPasswordHashes: pendingPasswordsOf(station),
    securityProfile: station.securityProfile,
    certificateFingerprint: station.certificateFingerprint ?? undefined,
    pendingFingerprints: pendingFingerprintsOf(station),
    assumeOcpp16: station.assumeOcpp16 === 1,
  };
}

export function pendingPasswordsOf({ pendingPasswordHashes }: Station): string[] {
  return pendingPasswordHashes?.split(" ") ?? [];
}

export function pendingFingerprintsOf({ pendingFingerprints }: Station): string[] {
  return pendingFingerprints?.split(" ") ?? [];
}

export const BLANK_SETTINGS = {
  timeZone: "UTC",
  loginName: null,
  passwordHash: null,
  securityProfile: 1,
  certificateFingerprint: null,
  assumeOcpp16: 0,
  meterKeys: "[]",
  ocppVersion: null,
  boot: null,
  bootedAtMs: null,
  cutOffBlind: null,
  pendingPasswordHashes: null,
  loginSetBy: null,
  hidesPrice: null,
  shownTariffId: null,
  refusedLogin: null,
  settingHistory: null,
  pendingFingerprints: null,
  holdsBoot: 0,
  isPending: 0,
  plugs: null,
  archivedBy: null,
} as const;
