import { z } from "zod";
import { Problem } from "../../platform/problem.ts";
import { stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { connectorId, defineCommand } from "./command.ts";

/** The session sends the stop, and repeats it until the charge has ended. */
export const stop = defineCommand({
  name: "stop",
  summary: "Stop the charge on a connector, or every charge",
  input: z.strictObject({ connectorId: connectorId.optional() }),
  result: z.object({ sessionIds: z.array(z.string()).describe("The sessions that are being stopped") }),
  async run(target, { connectorId }) {
    const sessionIds = await stopForOwner(target, target.station.id, connectorId);
    if (connectorId && sessionIds.length === 0)
      throw new Problem("conflict", "nothingRunning", `Nothing is running on connector ${connectorId}.`);
    return { sessionIds };
  },
});
