import { z } from "zod";
import { CERTIFICATE_TYPES } from "../../../domain/stations/certificate-types.ts";
import type { Protocol } from "../../../ocpp/protocol.ts";
import { findProtocol } from "../../../ocpp/protocols.ts";
import type { Command } from "../../../stations/commands/command.ts";
import { COMMANDS, type TypedCommand } from "../../../stations/commands/index.ts";
import { findTarget } from "../../../stations/commands/target.ts";
import { powerOverview, powerSchema } from "../../../stations/power/overview.ts";
import { findLocalList } from "../../../store/sessions/passes.ts";
import { findConfigurationChanges } from "../../../store/stations/configuration-changes.ts";
import { findProgress } from "../../../store/stations/progress.ts";
import { type Route, route, type TypedRoute } from "../../route.ts";
import { type byStationId, iso, timeText } from "../../schemas/common.ts";
import { getOwnedStation, requireStationOwner } from "./stations.ts";

const progress = z
  .object({ status: z.string().describe("Requested, and then the charger's own word"), changedAt: timeText })
  .nullable();

const capabilitiesSchema = z.object({
  configuration: z.enum(["keys", "variables"]).describe("What the charger's settings are"),
  hardRestart: z.boolean(),
  displayMessages: z.boolean(),
  networkProfiles: z.boolean(),
  chargingProfileReports: z.boolean().describe("The charger can be asked which charging profiles it has"),
  certificateTypes: z.array(z.enum(CERTIFICATE_TYPES)),
  needsSecurityExtension: z.boolean().describe("Only a charger with OCPP's security extension manages certificates"),
});

const controlSchema = z.object({
  firmware: progress,
  diagnostics: progress,
  publishing: progress.describe("Of firmware that a local controller fetches for other chargers"),
  certificate: progress.describe("Of the renewal of the charger's own certificate"),
  canRenewCertificate: z.boolean().describe("The operator has set up an authority for that"),
  needsRestart: z.boolean().describe("A change of configuration waits for a restart"),
  showsPrice: z.boolean(),
  capabilities: capabilitiesSchema.nullable().describe("What its OCPP version allows. Null until it has connected"),
  localList: z
    .array(z.object({ token: z.string(), blocked: z.boolean(), expiresAt: timeText.optional() }))
    .describe("Empty for staff"),
});

export type ControlView = z.input<typeof controlSchema>;

type CommandRoute<Each> =
  Each extends Command<infer Input, infer Result, infer Name>
    ? TypedRoute<{
        key: `POST /api/owner/stations/{id}/commands/${Name}`;
        params: typeof byStationId;
        query: undefined;
        body: Input;
        reply: Result;
        isLive: false;
      }>
    : never;

// `map` cannot keep each command's name together with its schemas, so `CommandRoute` does.
export const commandRoutes: CommandRoute<TypedCommand>[] = COMMANDS.map(
  (command): Route =>
    route({
      method: "post",
      path: `/api/owner/stations/{id}/commands/${command.name}`,
      summary: command.summary,
      access: "token",
      readOnly: command.readOnly,
      body: command.input,
      reply: command.result,
      handle: async (services, { caller, params, body }) => {
        await requireStationOwner(services, caller, params.id);
        return command.run(await findTarget(services, params.id), body);
      },
    }),
);

export const controlRoutes = [
  route({
    method: "get",
    path: "/api/owner/stations/{id}/control",
    summary: "What commands have left at a station, and how its firmware update and its upload stand",
    access: "token",
    reply: controlSchema,
    changesWith: (change, { id }) => change.type === "station" && change.id === id,
    handle: async (services, request) => {
      const { db } = services.store;
      const station = await getOwnedStation(services, request);
      const protocol = findProtocol(station.ocppVersion);
      const capabilities = protocol ? capabilitiesOf(protocol) : null;
      const tasks = await findProgress(db, station.id);
      const progressOf = (task: string): z.input<typeof progress> => {
        const found = tasks.find((one) => one.task === task);
        return found ? { status: found.status, changedAt: iso(found.changedAtMs) } : null;
      };
      return {
        firmware: progressOf("firmware"),
        diagnostics: progressOf("diagnostics"),
        publishing: progressOf("publishing"),
        certificate: progressOf("certificate"),
        canRenewCertificate: services.chargerAuthority !== undefined,
        needsRestart: (await findConfigurationChanges(db, station.id)).some(({ needsRestart }) => needsRestart === 1),
        showsPrice: capabilities?.displayMessages !== false && !station.hidesPrice,
        capabilities,
        // A copy of one of these cards would outlast its reader's place on the staff.
        localList: (request.caller.staff ? [] : await findLocalList(db, station)).map(
          ({ token, blocked, expiresAtMs }) => ({
            token,
            blocked: blocked === 1,
            expiresAt: iso(expiresAtMs) ?? undefined,
          }),
        ),
      };
    },
  }),
  route({
    method: "get",
    path: "/api/owner/stations/{id}/power",
    summary: "A station's limits and profiles, and the schedule that they add up to",
    access: "token",
    query: z.object({
      connectorId: z.coerce.number().int().min(0).max(1000).default(0).describe("0 for the whole station"),
      durationSeconds: z.coerce.number().int().min(1).max(604_800).default(86_400),
    }),
    reply: powerSchema,
    handle: async (services, { caller, params, query }) => {
      await requireStationOwner(services, caller, params.id);
      return powerOverview(services, params.id, query);
    },
  }),
];

function capabilitiesOf(protocol: Protocol): z.input<typeof capabilitiesSchema> {
  return {
    configuration: protocol.configuration.model,
    hardRestart: protocol.control.hasHardRestart,
    displayMessages: protocol.display !== undefined,
    networkProfiles: protocol.setNetworkProfile !== undefined,
    chargingProfileReports: protocol.smartCharging.profileReport !== undefined,
    certificateTypes: CERTIFICATE_TYPES.filter((type) => protocol.certificates.typeNames[type]),
    needsSecurityExtension: protocol.certificates.needsSecurityExtension,
  };
}
