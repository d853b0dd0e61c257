import { z } from "zod";
import { Problem } from "../../platform/problem.ts";
import { findRunning } from "../../sessions/chargers/owner-stop.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { sendAndCheck } from "./send.ts";

export const unlock = defineCommand({
  name: "unlock",
  summary: "Release a cable that is stuck",
  input: z.strictObject({
    connectorId,
    plug: z.int().min(1).max(8).default(1).describe("In OCPP 2.x, which of the outlet's plugs"),
  }),
  result: statusResult,
  async run(target, { connectorId, plug }) {
    const running = await findRunning(target.store.db, target.station.id, connectorId);
    // A charger of OCPP 1.6 would end the charge without reporting why.
    if (running.some(({ control }) => !control.stopReason))
      throw new Problem("conflict", "connectorBusy", `A charge is running on connector ${connectorId}. Stop it first.`);
    return sendAndCheck(target, target.protocol.control.unlockConnector(connectorId, plug), ["Unlocked"]);
  },
});
