import type { Request } from "express";
import { z } from "zod";
import { line } from "../../../platform/line.ts";
import { Problem } from "../../../platform/problem.ts";
import { TEMPLATE } from "../../../vehicles/fleet/columns.ts";
import { importFleet } from "../../../vehicles/fleet/import.ts";
import { walletOf } from "../../caller.ts";
import { clientAddress, subscriberOf } from "../../client-address.ts";
import { route } from "../../route.ts";
import { newVehicle } from "../../schemas/vehicle.ts";
import type { Services } from "../../services.ts";

const reportSchema = z.object({
  imported: z.boolean(),
  vehicles: z.array(z.object({ line: z.int(), ...newVehicle.omit({ cardIds: true, smartCharging: true }).shape })),
  faults: z.array(z.object({ line: z.int(), message: z.string() })),
  notes: z.array(z.string()).meta({ description: "What was assumed or left out" }),
});

export type FleetReportView = z.input<typeof reportSchema>;

const IMPORTS = { capacity: 20, refillPerSecond: 0.1 };

/** An import blocks every other write. It is limited by IP address, as wallets cost nothing to make. */
async function limitImports({ rateLimiter, trustProxy }: Services, request: Request): Promise<void> {
  const { isAllowed } = await rateLimiter.take(`imports:${subscriberOf(clientAddress(request, trustProxy))}`, IMPORTS);
  if (!isAllowed) throw new Problem("tooOften", "tooManyImports", "Too many files have been sent. Wait ten seconds.");
}

export const fleetRoutes = [
  route({
    method: "get",
    path: "/api/customer/vehicles/import/template.csv",
    summary: "A file to fill in with a fleet",
    access: "anyone",
    produces: ["text/csv"],
    reply: z.void(),
    handle: async (_services, { response }) => void response.attachment("chargecoin-fleet.csv").send(TEMPLATE),
  }),
  route({
    method: "post",
    path: "/api/customer/vehicles/import",
    summary: "Add every vehicle of a CSV or .xlsx file, or none",
    access: "wallet",
    consumes: "text/csv",
    alsoConsumes: ["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"],
    query: z.strictObject({
      dryRun: z.stringbool().default(false).meta({ description: "Adds nothing, and lists every fault" }),
      encoding: line(40).optional().meta({ description: "For a file that is not Unicode, as windows-1250" }),
    }),
    reply: reportSchema,
    handle: async (services, { caller, query, response }) => {
      await limitImports(services, response.req);
      const report = await importFleet(services, walletOf(caller), response.req.body ?? new Uint8Array(), query);
      return { imported: !query.dryRun, ...report };
    },
  }),
];
