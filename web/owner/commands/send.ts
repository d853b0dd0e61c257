import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import { createCall } from "../../../backend/sdk/call.ts";
import { type BodyOf, client, type InputOf, type ReplyOf, type RouteKey } from "../../api/client.ts";
import { useApi } from "../../api/use-api.ts";
import type { StationProps } from "../stations.ts";

const COMMANDS = "POST /api/owner/stations/{id}/commands";

type NameIn<Key> = Key extends `${typeof COMMANDS}/${infer Name}` ? Name : never;

export type CommandName = NameIn<RouteKey>;
export type CommandInput<Name extends CommandName> = BodyOf<`${typeof COMMANDS}/${Name}`>;
export type CommandResult<Name extends CommandName> = ReplyOf<`${typeof COMMANDS}/${Name}`>;

interface AnyCommand {
  input: { params: InputOf<`${typeof COMMANDS}/${CommandName}`>["params"]; body: object };
  reply: CommandResult<CommandName>;
  event: never;
}

const callAnyCommand = createCall<Record<`${typeof COMMANDS}/${CommandName}`, AnyCommand>>();

/** For an input that is built from a form at run time. `FormOf` checks the form's fields instead. */
export function sendForm(id: string, name: CommandName, body: object): Promise<CommandResult<CommandName>> {
  return callAnyCommand(client, `${COMMANDS}/${name}`, { params: { id }, body });
}

export function sendCommand<Name extends CommandName>(
  id: string,
  name: Name,
  input: CommandInput<Name>,
): Promise<CommandResult<Name>>;
export function sendCommand(id: string, name: CommandName, input: object): Promise<unknown> {
  return sendForm(id, name, input);
}

/** Asks the charger itself, while it is online. */
export function useChargerQuery<Name extends CommandName>(
  { id, online }: StationProps["station"],
  name: Name,
  input: CommandInput<Name>,
): UseQueryResult<CommandResult<Name>> {
  return useQuery({
    queryKey: [name, id, input],
    queryFn: () => sendCommand(id, name, input),
    enabled: online,
    retry: false,
  });
}

export function useControl(id: string): UseQueryResult<ControlView> {
  return useApi("GET /api/owner/stations/{id}/control", { params: { id }, live: [{ type: "station", id }] });
}
