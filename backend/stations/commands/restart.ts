import { z } from "zod";
import * as v2 from "../../ocpp/v2/reset.ts";
import * as v16 from "../../ocpp/v16/reset.ts";
import { findRunning, stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { defineCommand, statusResult } from "./command.ts";
import { order, unsupported } from "./send.ts";

export const restart = defineCommand({
  name: "restart",
  summary: "Restart the charger, now or when no charge is running",
  input: z.strictObject({
    when: z.enum(["now", "idle"]).default("idle"),
    hard: z.boolean().default(false).describe("In OCPP 1.6, restarts the hardware too. 2.x has one kind of restart"),
  }),
  result: statusResult,
  async run(target, input) {
    const { store, station, version } = target;
    // A stop of ours brings the closing reading, which a restart may lose.
    if (input.when === "now") await stopForOwner(target, station.id);
    else if (version === "1.6" && (await findRunning(store.db, station.id)).length > 0)
      throw unsupported(target, "restart that waits for a charge to end. Try again after it, or restart now");
    return order(target, (version === "1.6" ? v16 : v2).reset(input), ["Accepted", "Scheduled"]);
  },
});
