import { z } from "zod";
import { stationKey } from "../../../contract/ids.ts";
import { isArchived } from "../../../domain/stations/archive.ts";
import { line } from "../../../platform/line.ts";
import { getStation, loginOf, saveSettings } from "../../../stations/settings.ts";
import { findAdmission } from "../../../store/chain/admissions.ts";
import { listStations } from "../../../store/stations/search.ts";
import type { Station } from "../../../store/stations/stations.ts";
import { accessDenied, type Caller, walletOf } from "../../caller.ts";
import { type RequestById, route } from "../../route.ts";
import { mapPage, page, searchQuery, timeZone } from "../../schemas/common.ts";
import { meterKeysSchema, ownedStationSchema, ownedStationView, plugSchema } from "../../schemas/station.ts";
import type { Services } from "../../services.ts";

/** Checks the station's owner on the chain. An unknown station passes, so that the handler can report it as unknown. */
export async function requireStationOwner({ store }: Services, caller: Caller, id: string): Promise<void> {
  if (caller.isOperator) return;
  const admission = await findAdmission(store.db, stationKey(id));
  if (!caller.address || (admission && admission.owner !== caller.address)) throw accessDenied(caller);
}

export async function getOwnedStation(services: Services, { caller, params }: RequestById): Promise<Station> {
  await requireStationOwner(services, caller, params.id);
  return getStation(services.store.db, params.id);
}

export const stationPassword = z.string().min(16).max(128);

const settingsSchema = z
  .strictObject({
    name: line(100),
    timeZone,
    loginName: line(100).nullable(),
    password: stationPassword,
    passwordHex: z.string().regex(/^([\da-f]{2}){16,64}$/i, "must be 16 to 64 bytes in hex"),
    securityProfile: z.literal([1, 2, 3]),
    certificateFingerprint: z
      .string()
      .regex(/^([\da-f]{2}:?){32}$/i, "must be a SHA-256 in hex")
      .nullable(),
    assumeOcpp16: z.boolean(),
    holdBoot: z
      .boolean()
      .describe("Answers the charger's boots with Pending, so that it can be set up before it sells"),
    meterKeys: meterKeysSchema,
    plugs: z.array(plugSchema).max(64).describe("For drivers to see. An outlet can have several"),
    archived: z.boolean().describe("Hides the station, and lets no session begin. Its history and earnings stay"),
  })
  .partial()
  .refine(({ password, passwordHex }) => !password || !passwordHex, "give password or passwordHex, not both");

export type StationSettingsBody = z.input<typeof settingsSchema>;

export const ownerStationRoutes = [
  route({
    method: "get",
    path: "/api/owner/stations",
    summary: "The signed-in owner's stations",
    access: "wallet",
    query: searchQuery.extend({
      archived: z.stringbool().default(false).meta({ description: "`true` lists the archived ones instead" }),
    }),
    reply: page(ownedStationSchema),
    handle: async (services, { caller, query }) =>
      mapPage(await listStations(services.store.db, { ...query, owner: walletOf(caller) }), (station) =>
        ownedStationView(services, station),
      ),
  }),
  route({
    method: "get",
    path: "/api/owner/stations/{id}",
    summary: "A station, with how its charger connects",
    access: "token",
    reply: ownedStationSchema,
    handle: async (services, request) => ownedStationView(services, await getOwnedStation(services, request)),
  }),
  route({
    method: "patch",
    path: "/api/owner/stations/{id}",
    summary: "Set up an admitted station, or change its settings",
    access: "token",
    body: settingsSchema,
    reply: ownedStationSchema,
    auditSubject: async ({ store }, { params }) => {
      const station = await getStation(store.db, params.id);
      const { passwordHash, pendingFingerprints: _, ...login } = loginOf(station);
      const { name, timeZone, meterKeys } = station;
      return {
        name,
        timeZone,
        ...login,
        hasPassword: passwordHash !== undefined,
        holdBoot: station.holdsBoot === 1,
        meterKeys: JSON.parse(meterKeys),
        plugs: JSON.parse(station.plugs ?? "[]"),
        archived: isArchived(station),
      };
    },
    handle: async (services, { caller, params, body: { passwordHex, ...settings } }) => {
      await requireStationOwner(services, caller, params.id);
      const password = passwordHex ? Buffer.from(passwordHex, "hex") : settings.password;
      const askedBy = caller.isOperator ? undefined : caller.address;
      return ownedStationView(services, await saveSettings(services, params.id, { ...settings, password }, askedBy));
    },
  }),
];
