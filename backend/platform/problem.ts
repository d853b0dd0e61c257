export type ProblemKind =
  "invalid" | "unauthenticated" | "forbidden" | "notFound" | "conflict" | "tooOften" | "unavailable" | "timedOut";

/** A request that we decline. The message is for the person who made it, and `code` for their program. */
export class Problem extends Error {
  readonly kind: ProblemKind;
  readonly code: string;

  constructor(kind: ProblemKind, code: string, message: string) {
    super(message);
    this.kind = kind;
    this.code = code;
  }
}
