import { z } from "zod";

/** A name or note: one line, kept as it is typed. */
export function line(maxLength: number) {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .regex(/^\P{Cc}*$/u, "must hold no control characters");
}
