import { text } from "./lenient.ts";
import type { Handler } from "./protocol.ts";

/** Answers that are the same in every version. */

/** For a notification whose answer is empty, and that nothing here acts on. */
export const acknowledge: Handler = () => ({});

/** For a request for a service that we do not offer. */
export const reject: Handler = () => ({ status: "Rejected" });

export const heartbeat: Handler = (_payload, { clock }) => ({ currentTime: new Date(clock.nowMs()).toISOString() });

export const securityEvent: Handler = (payload, { logger, stationId }) => {
  const type = text(payload.type)?.slice(0, 50);
  logger.warn({ stationId, type, techInfo: text(payload.techInfo)?.slice(0, 255) }, "charger reports a security event");
  return {};
};
