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

/** A text that may have several lines. */
export function paragraphs(maxLength: number) {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .regex(/^[\P{Cc}\t\r\n]*$/u, "must hold no control characters but tabs and line breaks");
}
