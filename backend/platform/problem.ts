import type { ErrorCode } from "../domain/access/error-codes.ts";

export type ProblemKind =
  "invalid" | "unauthenticated" | "forbidden" | "notFound" | "conflict" | "tooOften" | "unavailable" | "timedOut";

/** A request that we refuse. The message is for the person who made it, and `code` for their program. */
export class Problem extends Error {
  readonly kind: ProblemKind;
  readonly code: ErrorCode;

  constructor(kind: ProblemKind, code: ErrorCode, message: string) {
    super(message);
    this.kind = kind;
    this.code = code;
  }
}
