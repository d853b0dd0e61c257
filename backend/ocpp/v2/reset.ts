import type { OCPP20 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Restart } from "../requests.ts";

export function reset({ when }: Restart): Call {
  return { action: "Reset", payload: { type: when === "now" ? "Immediate" : "OnIdle" } satisfies OCPP20.ResetRequest };
}
