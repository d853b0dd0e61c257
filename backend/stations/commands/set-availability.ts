import { z } from "zod";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { sendAndCheck } from "./send.ts";

export const setAvailability = defineCommand({
  name: "set-availability",
  summary: "Take a connector or the whole charger out of service, or put it back. A running charge ends first",
  input: z.strictObject({ available: z.boolean(), connectorId: connectorId.optional() }),
  result: statusResult,
  idempotent: true,
  run(target, { available, connectorId }) {
    const call = target.protocol.control.changeAvailability(available, connectorId);
    return sendAndCheck(target, call, ["Accepted", "Scheduled"]);
  },
});
