import { z } from "zod";
import { OcmfError } from "../../domain/ocmf/error.ts";
import { readMeterKey } from "../../domain/ocmf/meter-key.ts";
import { isArchived } from "../../domain/stations/archive.ts";
import { CONNECTOR_STATUSES } from "../../domain/stations/connector-status.ts";
import { hasPreviousOwnersLogin } from "../../domain/stations/hand-over.ts";
import { PLUG_TYPES } from "../../domain/stations/plug.ts";
import { findOutlets, type Outlet } from "../../sessions/chargers/availability.ts";
import { refusedLoginOf } from "../../stations/logins.ts";
import { getTariff } from "../../store/chain/tariffs.ts";
import { findOpenAlerts } from "../../store/stations/alerts.ts";
import { findStationLocation } from "../../store/stations/locations.ts";
import { findConnectors, type Station } from "../../store/stations/stations.ts";
import type { Services } from "../services.ts";
import { addressText, hexText, iso, timeText, wire } from "./common.ts";
import { locationSchema, locationView } from "./location.ts";
import { tariffSchema } from "./tariff.ts";

const MAX_KEYS = 64;

const publicKey = z
  .string()
  .meta({ description: "SubjectPublicKeyInfo or the bare point, in hex, base64 or PEM" })
  .transform((text, context) => {
    try {
      return readMeterKey(text).hex;
    } catch (error) {
      if (!(error instanceof OcmfError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });

const connectorId = z.uint32().min(1).optional().meta({ description: "Left out, the key is for all other connectors" });

export const meterKeysSchema = z
  .array(z.strictObject({ connectorId, publicKey }))
  .max(MAX_KEYS)
  .refine((keys) => new Set(keys.map((key) => key.connectorId)).size === keys.length, "must give a connector one key");

export const plugSchema = z.strictObject({ connectorId: z.int().min(1).max(1000), type: z.enum(PLUG_TYPES) });

export const stationSchema = z.object({
  id: z.string(),
  key: hexText.meta({ description: "The contract's `stationId`" }),
  name: z.string(),
  owner: addressText,
  ratedPowerW: z.int(),
  timeZone: z.string(),
  location: locationSchema.nullable(),
  active: z.boolean(),
  suspended: z.boolean(),
  archived: z.boolean().meta({ description: "Its owner has taken it out of use" }),
  online: z.boolean(),
  plugs: z.array(plugSchema),
  tariff: tariffSchema,
  meterKeys: z.array(z.object({ connectorId: z.int().optional(), publicKey: z.string() })),
  connectors: z.array(
    z.object({
      connectorId: z.int(),
      status: z.enum(CONNECTOR_STATUSES),
      reason: z.string().optional().meta({ description: "Why its owner has taken it out of service" }),
    }),
  ),
});

/** What only its owner and the operator see. */
export const ownedStationSchema = stationSchema.extend({
  connectors: z.array(stationSchema.shape.connectors.element.extend({ pluggedInVehicleId: z.string().nullable() })),
  url: z.string().meta({ description: "Where the charger connects" }),
  loginName: z.string(),
  hasPassword: z.boolean(),
  securityProfile: z.int(),
  certificateFingerprint: z.string().nullable(),
  assumeOcpp16: z.boolean(),
  holdBoot: z.boolean(),
  ocppVersion: z.string().nullable(),
  boot: z.record(z.string(), z.string()).nullable(),
  warnings: z.array(z.object({ code: z.string(), detail: z.string() })),
  openAlerts: z.int().meta({ description: "How many of its alerts have not been cleared" }),
  refusedLogin: z
    .object({ at: timeText, reason: z.string(), address: z.string().nullable() })
    .nullable()
    .meta({ description: "The last one under its id, unless its charger has connected since" }),
});

export type StationView = z.input<typeof stationSchema>;
export type OwnedStationView = z.input<typeof ownedStationSchema>;

const NO_READINGS_WARNING = {
  code: "cutOffBlind",
  detail:
    "The charger is not known to send timely energy readings during a charge, so a charge may outrun its " +
    "prepayment at your expense. Set it to send the energy register every 60 seconds.",
};

const PENDING_WARNING = {
  code: "bootPending",
  detail: "You are holding the charger's boot, so it takes settings but no drivers. Release it when it is set up.",
};

const TWO_PASSWORDS_WARNING = {
  code: "passwordUnconfirmed",
  detail:
    "The charger has not confirmed that it uses its new password, so the old one works too. Restart it, and then " +
    "change the password again, or save the one that it uses.",
};

const PREVIOUS_PASSWORD_WARNING = {
  code: "previousOwnersPassword",
  detail:
    "The previous owner knows the charger's password, and could pose as the charger. No new session can begin " +
    "until you change it to another. Running sessions go on, and are billed.",
};

const PREVIOUS_CERTIFICATE_WARNING = {
  code: "previousOwnersCertificate",
  detail:
    "The previous owner chose the charger's certificate, and may have its key. No new session can begin until you " +
    "save the fingerprint of one that only the charger holds. Running sessions go on, and are billed.",
};

export async function stationView({ store, chargers }: Services, station: Station): Promise<StationView> {
  const { id, key, name, owner, ratedPowerW, timeZone, tariffId } = station;
  const location = await findStationLocation(store.db, id);
  const outlets = await findOutlets(store.db, id);
  return {
    id,
    key,
    name,
    owner,
    ratedPowerW,
    timeZone,
    location: location ? locationView(location) : null,
    active: station.active === 1,
    suspended: station.suspended === 1,
    archived: isArchived(station),
    online: chargers.isOnline(id),
    plugs: JSON.parse(station.plugs ?? "[]"),
    tariff: { id: tariffId, ...wire(await getTariff(store.db, tariffId)) },
    meterKeys: JSON.parse(station.meterKeys),
    connectors:
      hasPreviousOwnersLogin(station) || station.isPending || isArchived(station) ? outlets.map(closeIfFree) : outlets,
  };
}

function closeIfFree(outlet: Outlet): Outlet {
  return outlet.status === "available" || outlet.status === "preparing" ? { ...outlet, status: "unavailable" } : outlet;
}

export async function ownedStationView(services: Services, station: Station): Promise<OwnedStationView> {
  const { id, securityProfile, certificateFingerprint, ocppVersion, boot } = station;
  const view = await stationView(services, station);
  const paired = new Map((await findConnectors(services.store.db, id)).map((one) => [one.connectorId, one.vehicleId]));
  const handOverWarning = securityProfile === 3 ? PREVIOUS_CERTIFICATE_WARNING : PREVIOUS_PASSWORD_WARNING;
  const refused = refusedLoginOf(station);
  return {
    ...view,
    connectors: view.connectors.map((one) => ({ ...one, pluggedInVehicleId: paired.get(one.connectorId) ?? null })),
    securityProfile,
    certificateFingerprint,
    ocppVersion,
    url: `${services.origins[0]?.replace(/^http/, "ws")}/ocpp/${encodeURIComponent(id)}`,
    loginName: station.loginName ?? id,
    hasPassword: station.passwordHash !== null,
    assumeOcpp16: station.assumeOcpp16 === 1,
    holdBoot: station.holdsBoot === 1,
    boot: boot === null ? null : JSON.parse(boot),
    openAlerts: (await findOpenAlerts(services.store.db, id)).length,
    refusedLogin: refused && { at: iso(refused.atMs), reason: refused.reason, address: refused.address },
    warnings: [
      ...(hasPreviousOwnersLogin(station) ? [handOverWarning] : []),
      ...(station.isPending ? [PENDING_WARNING] : []),
      ...(station.cutOffBlind ? [NO_READINGS_WARNING] : []),
      ...(station.pendingPasswordHashes ? [TWO_PASSWORDS_WARNING] : []),
    ],
  };
}
