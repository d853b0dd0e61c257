/** An error in one line that is safe to log: viem's full messages hold the RPC URL, which often holds a key. */
export function errorSummary(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (!("shortMessage" in error)) return error.message;
  return "details" in error && error.details ? `${error.shortMessage} (${error.details})` : String(error.shortMessage);
}
