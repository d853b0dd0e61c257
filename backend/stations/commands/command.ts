import { z } from "zod";
import type { Protocol } from "../../ocpp/protocol.ts";
import type { Oracle } from "../../sessions/oracle.ts";
import type { Station } from "../../store/stations/stations.ts";
import type { StationsContext } from "../context.ts";

export type CommandContext = StationsContext & Oracle;

/** A station whose charger is online, with all that a command may use. */
export type Target = CommandContext & { station: Station; protocol: Protocol };

/** Something that an owner can ask of a charger, whatever its version. Its route and its bulk runs follow from this. */
export interface Command<
  Input extends z.ZodType = z.ZodType,
  Result extends z.ZodType = z.ZodType,
  Name extends string = string,
> {
  /** In kebab case: it is the end of the route's path. */
  name: Name;
  summary: string;
  input: Input;
  result: Result;
  /** It only asks the charger, and changes nothing. */
  readOnly?: boolean;
  /** Sending it twice does no more than sending it once, so a bulk run that was interrupted may send it again. */
  idempotent?: boolean;
  /** Its input names something of one station, or its result is too large to keep for many. */
  singleOnly?: boolean;
  /** Throws a `Problem` for anything but success. */
  run(target: Target, input: z.output<Input>): Promise<z.input<Result>>;
}

export function defineCommand<Input extends z.ZodType, Result extends z.ZodType, Name extends string>(
  command: Command<Input, Result, Name>,
): Command<Input, Result, Name> {
  return command;
}

export const connectorId = z.int().min(1).max(1000);

export const statusResult = z.object({ status: z.string().describe("The charger's own word, such as Accepted") });

/** ISO 8601 with a zone, which goes to the charger in UTC. */
export const time = z.iso.datetime({ offset: true }).transform((text) => new Date(text).toISOString());

export const token = z
  .string()
  .trim()
  .regex(/^(?=.*[a-z\d])[\w*=:+|@.-]{1,36}$/i, "must be a card's number, of at most 36 characters");

/** Only the charger connects to this address. The server never does. */
export const fileUrl = z.url({ protocol: /^(https?|ftps?|sftp)$/, error: "must be an HTTP or FTP address" }).max(512);

export const retries = z.int().min(0).max(10).optional();

export const confirm = z.boolean().default(false).describe("Goes ahead with a change that was refused as risky");

const MAX_DEPTH = 16;

function isShallow(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((member) => isShallow(member, depth - 1));
}

/** For JSON of any shape. */
export function shallow<Schema extends z.ZodType>(schema: Schema): Schema {
  return schema.refine((value) => isShallow(value), `must be nested at most ${MAX_DEPTH} deep`);
}
