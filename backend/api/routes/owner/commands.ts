import type { Command } from "../../../stations/commands/command.ts";
import { COMMANDS, type TypedCommand } from "../../../stations/commands/index.ts";
import { findTarget } from "../../../stations/commands/target.ts";
import { type Route, route, type TypedRoute } from "../../route.ts";
import type { byStationId } from "../../schemas/common.ts";
import { requireStationOwner } from "./stations.ts";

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
