// Outside this repository, import it from "chargecoin".
import type { Plugin } from "../backend/sdk/index.ts";

const TOO_HOT_CELSIUS = 80;

/** Takes a charger out of service when it reports overheating in its vendor's own message, and logs settlements. */
const plugin: Plugin = (host) => ({
  dataTransfer: {
    "com.example"({ stationId, messageId, data }) {
      if (messageId !== "Temperature") return { status: "UnknownMessageId" };
      const isTooHot = Number(data) >= TOO_HOT_CELSIUS;
      // Not awaited: many chargers take no command while they wait for an answer.
      if (isTooHot) void host.command(stationId, "set-availability", { available: false });
      return { status: "Accepted", data: { isTooHot } };
    },
  },

  onEvent(event) {
    if (event.type === "settlement.confirmed") host.log(`${event.data.stationId} sold ${event.data.energyWh} Wh`);
  },
});

export default plugin;
