import { z } from "zod";
import { TRIGGERS } from "../../ocpp/requests.ts";
import * as v2 from "../../ocpp/v2/trigger-message.ts";
import * as v16 from "../../ocpp/v16/trigger-message.ts";
import { findOutlets } from "../../sessions/chargers/availability.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { order, unsupported } from "./send.ts";

export const triggerMessage = defineCommand({
  name: "trigger-message",
  summary: "Have the charger send a message now",
  input: z.strictObject({ message: z.enum(TRIGGERS), connectorId: connectorId.optional() }),
  result: statusResult,
  idempotent: true,
  async run(target, { message, connectorId }) {
    const { store, station, version } = target;
    // A charger of OCPP 2.x may refuse to tell the status of all its outlets at once.
    const isOneByOne = version !== "1.6" && message === "status" && !connectorId;
    const outlets = isOneByOne ? await findOutlets(store.db, station.id) : [];
    for (const id of outlets.length > 0 ? outlets.map((outlet) => outlet.connectorId) : [connectorId]) {
      const call = (version === "1.6" ? v16 : v2).triggerMessage(message, id);
      if (!call) throw unsupported(target, `trigger for a ${message} message`);
      await order(target, call);
    }
    return { status: "Accepted" };
  },
});
