import { type Fields, fields } from "../../../ocpp/lenient.ts";
import { answer, type Feature, sendMessage } from "../device.ts";

const MAX_MESSAGES = 10;

export const display: Feature = (device) => {
  const messages = new Map<unknown, Fields>();
  function current(): Map<unknown, Fields> {
    for (const [id, { endDateTime }] of messages)
      if (Date.parse(String(endDateTime)) <= device.clock.nowMs()) messages.delete(id);
    return messages;
  }

  return {
    SetDisplayMessage(payload) {
      const message = fields(payload.message);
      if (current().size >= MAX_MESSAGES && !messages.has(message.id)) return answer("Rejected");
      messages.set(message.id, message);
      return answer("Accepted");
    },
    ClearDisplayMessage: ({ id }) => answer(current().delete(id) ? "Accepted" : "Unknown"),
    GetDisplayMessages({ requestId }) {
      const messageInfo = [...current().values()];
      if (messageInfo.length === 0) return answer("Unknown");
      return answer("Accepted", () => sendMessage(device, "NotifyDisplayMessages", { requestId, messageInfo }));
    },
  };
};
