import { z } from "zod";
import type { Db } from "../../store/schema.ts";
import { findOutcome, type NewAction } from "../../vehicles/actions.ts";
import { iso, timeText } from "./common.ts";

export const actionSchema = z.object({
  id: z.string(),
  kind: z.enum(["start", "stop"]),
  state: z.enum(["pending", "confirmed", "failed"]),
  failureReason: z.object({ code: z.string(), detail: z.string() }).nullable().meta({
    description:
      "Among its codes, `vehicleElsewhere`, `connectorBusy`, `notPluggedIn` and `notStarted` mean that the wrong car may be at the connector",
  }),
  sessionId: z.string().nullable(),
  createdAt: timeText,
});

export async function actionView(db: Db, action: NewAction): Promise<z.input<typeof actionSchema>> {
  const { id, kind, sessionId, createdAtMs } = action;
  const { state, failure } = await findOutcome(db, action);
  return { id, kind, state, failureReason: failure, sessionId, createdAt: iso(createdAtMs) };
}
