import { z } from "zod";
import { findRunning, stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { defineCommand, statusResult } from "./command.ts";
import { sendAndCheck, unsupported } from "./send.ts";

export const restart = defineCommand({
  name: "restart",
  summary: "Restart the charger, now or when no charge is running",
  input: z.strictObject({
    when: z.enum(["now", "idle"]).default("idle"),
    hard: z.boolean().default(false).describe("In OCPP 1.6, restarts the hardware too. 2.x has one kind of restart"),
  }),
  result: statusResult,
  async run(target, input) {
    const { store, station, protocol } = target;
    // Stopping first gets us the closing reading, which a restart may lose.
    if (input.when === "now") await stopForOwner(target, station.id);
    else if (!protocol.control.canRestartWhenIdle && (await findRunning(store.db, station.id)).length > 0)
      throw unsupported(target, "restart that waits for a charge to end. Try again after it, or restart now");
    return sendAndCheck(target, protocol.control.reset(input), ["Accepted", "Scheduled"]);
  },
});
