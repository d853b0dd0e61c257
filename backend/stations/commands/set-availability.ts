import { z } from "zod";
import * as v2 from "../../ocpp/v2/change-availability.ts";
import * as v16 from "../../ocpp/v16/change-availability.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { order } from "./send.ts";

export const setAvailability = defineCommand({
  name: "set-availability",
  summary: "Take a connector or the whole charger out of service, or put it back. A running charge ends first",
  input: z.strictObject({ available: z.boolean(), connectorId: connectorId.optional() }),
  result: statusResult,
  idempotent: true,
  run(target, { available, connectorId }) {
    const call = (target.version === "1.6" ? v16 : v2).changeAvailability(available, connectorId);
    return order(target, call, ["Accepted", "Scheduled"]);
  },
});
