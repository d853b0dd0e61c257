import { z } from "zod";
import { allows, standingForCommand } from "../../../domain/access/staff.ts";
import { Problem } from "../../../platform/problem.ts";
import { BULK_COMMANDS, createRun } from "../../../stations/bulk/create-run.ts";
import type { Change } from "../../../store/changes.ts";
import { type BulkRun, findRun, listItems, listRuns } from "../../../store/stations/bulk-runs.ts";
import { BULK_STATUSES } from "../../../store/tables/stations.ts";
import { accessDenied, type Caller, requireStanding, walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { bulkResultSchema, bulkResultView, bulkRunSchema, bulkRunView } from "../../schemas/bulk-run.ts";
import { mapPage, page, pageQuery, stationId } from "../../schemas/common.ts";
import type { Services } from "../../services.ts";

const MAX_STATIONS = 5000;

async function getOwnedRun({ store }: Services, caller: Caller, id: string): Promise<BulkRun> {
  const wallet = caller.isOperator ? undefined : walletOf(caller);
  const run = await findRun(store.db, id);
  if (!run) throw new Problem("notFound", "unknownBulkRun", `There is no bulk run ${id}.`);
  // A run that a wallet began as an operator is shown only while it acts as an operator.
  if (wallet && (run.requestedBy !== wallet || run.byOperator)) throw accessDenied(caller);
  return run;
}

function changesWith(change: Change, { id }: { id: string }): boolean {
  return change.type === "bulkRun" && change.id === id;
}

export const bulkRunRoutes = [
  route({
    method: "post",
    path: "/api/owner/bulk-runs",
    summary: "Send one command to many stations",
    access: "token",
    body: z.strictObject({
      command: z.enum(BULK_COMMANDS.map(({ name }) => name)),
      input: z.record(z.string(), z.unknown()).default({}).meta({ description: "The body of the command's own route" }),
      stationIds: z.array(stationId).min(1).max(MAX_STATIONS),
    }),
    reply: bulkRunSchema,
    status: 202,
    handle: async (services, { caller, body }) => {
      if (!caller.isOperator && !caller.address) throw accessDenied(caller);
      requireStanding(caller, standingForCommand(body.command));
      const id = await createRun(services, caller, body);
      services.wakeBulkRuns();
      return bulkRunView(services.store.db, await getOwnedRun(services, caller, id));
    },
  }),
  route({
    method: "get",
    path: "/api/owner/bulk-runs",
    summary: "The caller's bulk runs, the newest first. An operator gets everybody's",
    access: "token",
    query: pageQuery,
    reply: page(bulkRunSchema),
    handle: async ({ store }, { caller, query }) =>
      mapPage(await listRuns(store.db, caller.isOperator ? undefined : walletOf(caller), query), (run) =>
        bulkRunView(store.db, run),
      ),
  }),
  route({
    method: "get",
    path: "/api/owner/bulk-runs/{id}",
    summary: "How far a bulk run has got",
    access: "token",
    reply: bulkRunSchema,
    changesWith,
    handle: async (services, { caller, params }) =>
      bulkRunView(services.store.db, await getOwnedRun(services, caller, params.id)),
  }),
  route({
    method: "get",
    path: "/api/owner/bulk-runs/{id}/results",
    summary: "What became of each station of a bulk run, in the order given",
    access: "token",
    query: pageQuery.extend({ status: z.enum(BULK_STATUSES).optional() }),
    reply: page(bulkResultSchema),
    changesWith,
    handle: async (services, { caller, params, query }) => {
      const { id, command } = await getOwnedRun(services, caller, params.id);
      // The results hold what the chargers answered.
      if (!allows("operate", standingForCommand(command))) requireStanding(caller, "owner");
      return mapPage(await listItems(services.store.db, id, query), bulkResultView);
    },
  }),
];
