import { COMMANDS } from "../../../stations/commands/index.ts";
import { findTarget } from "../../../stations/commands/target.ts";
import { route } from "../../route.ts";
import { byStationId } from "../../schemas/common.ts";
import { requireStationOwner } from "./stations.ts";

export const commandRoutes = COMMANDS.map((command) =>
  route({
    method: "post",
    path: `/api/owner/stations/{id}/commands/${command.name}`,
    summary: command.summary,
    access: "token",
    readOnly: command.readOnly,
    params: byStationId,
    body: command.input,
    reply: command.result,
    handle: async (services, { caller, params, body }) => {
      await requireStationOwner(services, caller, params.id);
      return command.run(await findTarget(services, params.id), body);
    },
  }),
);
