import { z } from "zod";
import { defineCommand, statusResult } from "./command.ts";
import { requireStatus, send } from "./send.ts";

const MAX_DEPTH = 16;

function isShallow(value: unknown, depth = MAX_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((member) => isShallow(member, depth - 1));
}

export const dataTransfer = defineCommand({
  name: "data-transfer",
  summary: "Send a message that the charger's vendor has defined",
  input: z.strictObject({
    vendorId: z.string().min(1).max(255),
    messageId: z.string().min(1).max(50).optional(),
    data: z
      .unknown()
      .refine((data) => isShallow(data), `must be nested at most ${MAX_DEPTH} deep`)
      .optional(),
  }),
  result: statusResult.extend({ data: z.unknown().optional() }),
  async run(target, message) {
    const { payload } = await send(target, target.protocol.control.dataTransfer(message));
    return { status: requireStatus(payload), data: payload.data };
  },
});
