import type { ErrorRequestHandler } from "express";
import type { Logger } from "pino";
import { BaseError } from "viem";
import { ZodError } from "zod";
import type { ErrorCode } from "../domain/access/error-codes.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { Problem, type ProblemKind } from "../platform/problem.ts";

const STATUS: Record<ProblemKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  notFound: 404,
  conflict: 409,
  tooOften: 429,
  unavailable: 503,
  timedOut: 504,
};

interface Failure {
  status: number;
  error: string;
  details: { code: ErrorCode; fields?: { path: string; message: string }[] };
}

/** Answers any failure as `{ error, details }`. */
export function handleErrors(logger: Logger): ErrorRequestHandler {
  return (thrown: unknown, request, response, _next) => {
    const { status, ...body } = describeFailure(thrown);
    if (status >= 500) logger.error({ path: request.path, cause: errorSummary(thrown) }, "a request failed");
    if (response.headersSent) return void response.destroy();
    if (status === 401) response.set("www-authenticate", "Bearer");
    response.status(status).json(body);
  };
}

export function describeFailure(thrown: unknown): Failure {
  if (thrown instanceof Problem) return failure(STATUS[thrown.kind], thrown.code, thrown.message);
  if (thrown instanceof ZodError) {
    const fields = thrown.issues.slice(0, 20).map(({ path, message }) => ({ path: path.join("."), message }));
    const error = fields.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join("; ");
    return failure(400, "invalidRequest", error, fields);
  }
  if (thrown instanceof BaseError)
    return failure(503, "chainUnreachable", "The chain cannot be reached. Try again shortly.");
  // Errors from Express: a body that is too large or not JSON, or a path that cannot be decoded.
  if (thrown instanceof Error && "status" in thrown && typeof thrown.status === "number" && thrown.status < 500)
    return failure(thrown.status, "invalidRequest", `The request cannot be read: ${thrown.message}`);
  return failure(500, "internal", "Something went wrong on our side.");
}

function failure(status: number, code: ErrorCode, error: string, fields?: Failure["details"]["fields"]): Failure {
  return { status, error, details: { code, fields } };
}
