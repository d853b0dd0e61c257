import { z } from "zod";
import * as v2 from "../../ocpp/v2/reset.ts";
import * as v16 from "../../ocpp/v16/reset.ts";
import { defineCommand, statusResult } from "./command.ts";
import { order } from "./send.ts";

export const restart = defineCommand({
  name: "restart",
  summary: "Restart the charger",
  input: z.strictObject({ when: z.enum(["now", "idle"]).default("idle") }),
  result: statusResult,
  run: (target, { when }) =>
    order(target, (target.version === "1.6" ? v16 : v2).reset(when), ["Accepted", "Scheduled"]),
});
