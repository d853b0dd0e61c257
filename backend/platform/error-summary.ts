/** An error in one line that is safe to log: viem's full messages hold the RPC URL, which often holds a key. */
export function errorSummary(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // When every address of a host refuses the connection, the error has no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(errorSummary).join(", ");
  if (!("shortMessage" in error)) return error.message;
  if (!("details" in error) || !error.details) return String(error.shortMessage);
  return `${error.shortMessage} (${hideUrlSecrets(String(error.details), requestUrl(error))})`;
}

/** Shorter parts, such as `v2`, are no keys, and would match ordinary words. */
const MIN_SECRET_LENGTH = 8;

/** Blanks whatever in a text could be a key from this URL. Endpoints quote the path when they refuse it. */
export function hideUrlSecrets(text: string, url: string | undefined): string {
  const parsed = URL.parse(url ?? "");
  if (!parsed) return text;
  const { username, password, pathname, search, searchParams } = parsed;
  return [username, password, ...pathname.split("/"), ...search.split(/[?&=]/), ...searchParams.values()]
    .filter((part) => part.length >= MIN_SECRET_LENGTH)
    .reduce((shown, part) => shown.replaceAll(part, "[hidden]"), text);
}

/** Hides only the password, for a URL whose other parts, such as a database's name, help to explain an error. */
export function hideUrlPassword(text: string, url: string | undefined): string {
  const parsed = URL.parse(url ?? "");
  if (!parsed) return text;
  return [parsed.password, decode(parsed.password), parsed.searchParams.get("password") ?? ""]
    .filter((password) => password.length >= MIN_SECRET_LENGTH)
    .reduce((shown, password) => shown.replaceAll(password, "[hidden]"), text);
}

function decode(part: string): string {
  return new URLSearchParams(`part=${part.replaceAll("+", "%2B").replaceAll("&", "%26")}`).get("part") ?? part;
}

function requestUrl(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return "url" in error && typeof error.url === "string" ? error.url : requestUrl(error.cause);
}
