import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../protocol.ts";

export function reset(when: "now" | "idle"): Call {
  return { action: "Reset", payload: { type: when === "now" ? "Immediate" : "OnIdle" } satisfies OCPP20.ResetRequest };
}
