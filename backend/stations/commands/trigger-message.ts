import { z } from "zod";
import { TRIGGERS } from "../../ocpp/requests.ts";
import { findOutlets } from "../../sessions/chargers/availability.ts";
import { connectorId, defineCommand, statusResult } from "./command.ts";
import { sendAndCheck, unsupported } from "./send.ts";

export const triggerMessage = defineCommand({
  name: "trigger-message",
  summary: "Have the charger send a message now",
  input: z.strictObject({ message: z.enum(TRIGGERS), connectorId: connectorId.optional() }),
  result: statusResult,
  idempotent: true,
  async run(target, { message, connectorId }) {
    const { store, station, protocol } = target;
    const isOneByOne = !protocol.control.canTriggerAllStatuses && message === "status" && !connectorId;
    const outlets = isOneByOne ? await findOutlets(store.db, station.id) : [];
    for (const id of outlets.length > 0 ? outlets.map((outlet) => outlet.connectorId) : [connectorId]) {
      const call = protocol.control.triggerMessage(message, id);
      if (!call) throw unsupported(target, `trigger for a ${message} message`);
      await sendAndCheck(target, call);
    }
    return { status: "Accepted" };
  },
});
