import { z } from "zod";
import type { Fields } from "../../ocpp/lenient.ts";
import { maskFrame } from "../../ocpp/mask-frame.ts";
import { OWNER_ACTIONS, readOwnerAction } from "../../ocpp/owner-actions.ts";
import { findSchemaFault } from "../../ocpp/schemas.ts";
import { Problem } from "../../platform/problem.ts";
import { stopForOwner } from "../../sessions/chargers/owner-stop.ts";
import { PRICE_MESSAGE_ID } from "../price-display.ts";
import { defineCommand, shallow } from "./command.ts";
import { requireUnused } from "./control.ts";
import { send } from "./send.ts";

const payloadSchema = z.record(z.string(), z.unknown());

export const sendAction = defineCommand({
  name: "send-action",
  summary: "Send an official OCPP action with its payload, and get the reply and any report that follows",
  input: z.strictObject({
    action: z
      .string()
      .max(64)
      .describe(`One of ${OWNER_ACTIONS.join(", ")}`),
    payload: shallow(payloadSchema)
      .default({})
      .describe("As the charger's version writes it. A requestId may be left out"),
  }),
  result: z.object({
    reply: payloadSchema.describe("As the charger gave it, whatever its status"),
    report: z.array(payloadSchema).describe("The messages of the report that it asked for"),
  }),
  singleOnly: true,
  async run(target, { action, payload }) {
    const wanted = readOwnerAction(action, payload);
    if (!wanted) {
      const message = `${action} cannot be sent this way. These can: ${OWNER_ACTIONS.join(", ")}.`;
      throw new Problem("invalid", "actionNotAllowed", message);
    }
    const { call, ends, reserves, displayMessageId, readsSettings } = wanted;
    // Before any charge is stopped for it.
    const fault = await findSchemaFault(target.protocol.version, call);
    if (fault) throw new Problem("invalid", "invalidRequest", `${fault}. Nothing was sent.`);
    if (displayMessageId === PRICE_MESSAGE_ID) {
      const message = `Message ${PRICE_MESSAGE_ID} is the price's, which show-price puts up and takes down.`;
      throw new Problem("invalid", "invalidRequest", message);
    }
    if (reserves) await requireUnused(target, reserves.connectorId);
    // Stopping first gets us the closing reading, which a reset may lose.
    if (ends) await stopForOwner(target, target.station.id, ends.connectorId);

    const answer = await send(target, call);
    const shown = (part: Fields): Fields =>
      readsSettings ? JSON.parse(maskFrame(JSON.stringify([part]), null, new Set()))[0] : part;
    return { reply: shown(answer.payload), report: answer.report.map(shown) };
  },
});
