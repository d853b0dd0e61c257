import { z } from "zod";
import type { Display } from "../../ocpp/features.ts";
import { newRequestId } from "../../ocpp/reports.ts";
import { guards } from "../../store/guards.ts";
import { updateStation } from "../../store/stations/stations.ts";
import { PRICE_MESSAGE_ID, priceMessage } from "../price-display.ts";
import { defineCommand, statusResult, type Target, time } from "./command.ts";
import { requireStatus, send, sendAndCheck, unsupported } from "./send.ts";

const ownerMessageId = z
  .int32()
  .min(0)
  .refine((id) => id !== PRICE_MESSAGE_ID, "is the price's, which show-price puts up and takes down");
const priority = z.enum(["normal", "front", "always"]);
const state = z.enum(["idle", "charging", "faulted", "unavailable"]).optional();

const messageSchema = z.object({
  id: z.int(),
  text: z.string(),
  priority,
  state,
  from: z.string().optional(),
  to: z.string().optional(),
  isPrice: z.boolean(),
});

export type DisplayMessageView = z.input<typeof messageSchema>;

function requireDisplay(target: Target): Display {
  if (!target.protocol.display) throw unsupported(target, "display messages");
  return target.protocol.display;
}

export const setDisplayMessage = defineCommand({
  name: "set-display-message",
  summary: "Show a message on the charger's display",
  input: z
    .strictObject({
      messageId: ownerMessageId.optional().describe("Replaces the message that has it. A new one, unless given"),
      text: z.string().trim().min(1).max(512),
      priority: priority.default("normal"),
      state: state.describe("Shows it in this state alone"),
      from: time.optional(),
      to: time.optional(),
    })
    .refine(({ from, to }) => !from || !to || from < to, "the end must be later than the start"),
  result: statusResult.extend({ messageId: z.int() }),
  async run(target, { messageId: id = Math.max(newRequestId(), PRICE_MESSAGE_ID + 1), ...message }) {
    const display = requireDisplay(target);
    return { ...(await sendAndCheck(target, display.setDisplayMessage({ id, ...message }))), messageId: id };
  },
});

export const listDisplayMessages = defineCommand({
  name: "list-display-messages",
  summary: "List the messages that the charger's display holds",
  readOnly: true,
  input: z.strictObject({}),
  result: z.object({ messages: z.array(messageSchema) }),
  singleOnly: true,
  async run(target) {
    const display = requireDisplay(target);
    const { payload, report } = await send(target, display.getDisplayMessages());
    requireStatus(payload, ["Accepted", "Unknown"]);
    return {
      messages: display.readDisplayMessages(report).map((one) => ({ ...one, isPrice: one.id === PRICE_MESSAGE_ID })),
    };
  },
});

export const clearDisplayMessage = defineCommand({
  name: "clear-display-message",
  summary: "Take a message off the charger's display",
  input: z.strictObject({ messageId: ownerMessageId }),
  result: statusResult,
  async run(target, { messageId }) {
    return sendAndCheck(target, requireDisplay(target).clearDisplayMessage(messageId));
  },
});

export const showPrice = defineCommand({
  name: "show-price",
  summary: "Keep the price on the charger's display, as it is by default, or take it off",
  input: z.strictObject({ show: z.boolean() }),
  result: statusResult,
  idempotent: true,
  async run(target, { show }) {
    const display = requireDisplay(target);
    const { store, station, changes } = target;
    const result = show
      ? await sendAndCheck(target, display.setDisplayMessage(await priceMessage(store.db, station, target.currency)))
      : await sendAndCheck(target, display.clearDisplayMessage(PRICE_MESSAGE_ID), ["Accepted", "Unknown"]);
    await store.write(
      ({ db }) => updateStation(db, station.id, { hidesPrice: show ? 0 : 1, shownTariffId: station.tariffId }),
      { guard: guards.station(station.id) },
    );
    changes.publish({ type: "station", id: station.id });
    return result;
  },
});
