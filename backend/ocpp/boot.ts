import type { OCPP16, OCPP20 } from "typed-ocpp";
import type { BootInfo } from "./events.ts";
import { present, text } from "./lenient.ts";
import type { CallContext } from "./protocol.ts";

const MAX_LABEL_LENGTH = 255;

/** Every boot is accepted: the station proved who it is when it connected. */
export async function acceptBoot(
  labels: Record<keyof BootInfo, unknown>,
  { events, stationId, clock, limits }: CallContext,
): Promise<OCPP16.BootNotificationResponse & OCPP20.BootNotificationResponse> {
  const entries = Object.entries(labels).map(([name, value]) => [name, text(text(value)?.slice(0, MAX_LABEL_LENGTH))]);
  await events.booted(stationId, present(Object.fromEntries(entries)));
  return { status: "Accepted", currentTime: new Date(clock.nowMs()).toISOString(), interval: limits.heartbeatSeconds };
}
