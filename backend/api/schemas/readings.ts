import { z } from "zod";
import { MAX_POINTS, progress } from "../../domain/metering/progress.ts";
import type { Session } from "../../domain/sessions/session.ts";
import { meteringContext } from "../../sessions/lifecycle/observe.ts";
import type { Db } from "../../store/schema.ts";
import { findMessages } from "../../store/sessions/messages.ts";
import { amountText, iso, timeText } from "./common.ts";

const readingSchema = z.object({
  at: timeText,
  energyWh: z.int().meta({ description: "Since the session began" }),
  registerWh: z.number().meta({ description: "The meter's own count, with any fall or jump that is not billed" }),
  powerW: z.number().nullable().meta({ description: "As reported, or else the mean since the reading before" }),
  cost: amountText.meta({ description: "The price up to here, within the session's budget" }),
});

export const readingsSchema = z.object({ items: z.array(readingSchema).max(MAX_POINTS) });

export type ReadingView = z.input<typeof readingSchema>;

export async function readingsView(db: Db, session: Session): Promise<{ items: ReadingView[] }> {
  const points = progress(await findMessages(db, session.id), await meteringContext(db, session), session.budget);
  return { items: points.map(({ atMs, cost, ...point }) => ({ at: iso(atMs), ...point, cost: String(cost) })) };
}
