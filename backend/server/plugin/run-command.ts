import { z } from "zod";
import { recordAttempt, recordStopAttempt } from "../../accounts/audit/record.ts";
import { describeFailure } from "../../api/errors.ts";
import { operationId } from "../../api/route-policy.ts";
import { stationId as stationIdSchema } from "../../api/schemas/common.ts";
import { errorSummary } from "../../platform/error-summary.ts";
import { Problem } from "../../platform/problem.ts";
import type { CommandContext } from "../../stations/commands/command.ts";
import { COMMANDS } from "../../stations/commands/index.ts";
import { findTarget } from "../../stations/commands/target.ts";
import type { FromThread, ToThread } from "./messages.ts";

type CommandRequest = Extract<FromThread, { kind: "command" }>;
type Outcome = Pick<Extract<ToThread, { kind: "commandResult" }>, "result" | "error">;

/** A plug-in has the owners' commands and no others, so it cannot bill anyone who has not agreed to pay. */
export function runCommand(context: CommandContext | undefined, request: CommandRequest): Promise<Outcome> {
  return runAudited(context, request).then(
    (result) => ({ result }),
    (error: unknown) => ({
      error: { code: error instanceof Problem ? error.code : "internal", message: errorSummary(error) },
    }),
  );
}

async function runAudited(
  context: CommandContext | undefined,
  { stationId, name, input }: CommandRequest,
): Promise<unknown> {
  if (!context) throw new Problem("unavailable", "starting", "The server is still starting.");
  const command = COMMANDS.find((each) => each.name === name);
  if (!command) throw new Problem("notFound", "unknownCommand", `There is no command ${name}.`);
  const parsed = z.object({ stationId: stationIdSchema, input: command.input }).safeParse({ stationId, input });
  if (!parsed.success) throw new Problem("invalid", "invalidRequest", z.prettifyError(parsed.error));

  const path = `/api/owner/stations/{id}/commands/${name}`;
  const record = name === "stop" ? recordStopAttempt : recordAttempt;
  const finish = await record(context, {
    credential: "plugin",
    isOperator: 1,
    address: null,
    tokenId: null,
    tokenName: null,
    ip: "",
    userAgent: null,
    action: operationId({ method: "post", path }),
    method: "POST",
    path: path.replace("{id}", stationId),
    summary: command.summary,
    stationId,
    request: input,
  });
  try {
    const after = await command.run(await findTarget(context, stationId), parsed.data.input);
    await finish({ status: 200, before: undefined, after });
    return after;
  } catch (thrown) {
    const { status, error } = describeFailure(thrown);
    await finish({ status, error });
    throw thrown;
  }
}
