import type { OCPP16 } from "typed-ocpp";
import type { Call } from "../call.ts";
import type { Restart } from "../requests.ts";

/** Both kinds end a running charge. A soft one sends its stop first, and a hard one need not. */
export function reset({ hard }: Restart): Call {
  return { action: "Reset", payload: { type: hard ? "Hard" : "Soft" } satisfies OCPP16.ResetRequest };
}
