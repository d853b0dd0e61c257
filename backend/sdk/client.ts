import type { Address, Hex, TypedDataDefinition } from "viem";
import type { ErrorCode } from "../domain/access/error-codes.ts";
import { OWNER_HEADER } from "../domain/access/staff.ts";

/** A ChargeCoin server, and the bearer token with which to call it. */
export interface Client {
  url: string;
  token?: string;
  /** The owner for whom a member of their staff uses the routes under `/api/owner`. */
  owner?: Address;
  /** How many times a rate-limited request is retried. 5 by default. */
  maxRetries?: number;
  /** Replaces the global `fetch`. */
  fetch?(url: URL, init: RequestInit): Promise<Response>;
}

const DEFAULT_RETRIES = 5;
const FIRST_JITTER_MS = 250;
/** If the server asks for a longer wait than this, the request is not retried. */
const MAX_WAIT_MS = 60_000;

/** A viem local account is one. For a browser wallet, wrap its wallet client. */
export interface Signer {
  address: Address;
  signMessage(request: { message: string }): Promise<Hex>;
  signTypedData(typedData: TypedDataDefinition): Promise<Hex>;
}

/** The server refused the request, or could not be reached: then `status` is 0. */
export class ApiError extends Error {
  readonly status: number;
  /** Names the cause for a program, such as `stationOffline`. */
  readonly code: string;

  constructor(status: number, code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.status = status;
    this.code = code;
  }
}

/** An error that the SDK finds by itself. `ApiError` takes any code, since a newer server may have more. */
export function sdkError(status: number, code: ErrorCode, message: string, options?: ErrorOptions): ApiError {
  return new ApiError(status, code, message, options);
}

/** Calls any route of the API. The body is sent as JSON, or as a file if it is a `Blob`. */
export async function request<Reply>(client: Client, method: string, path: string, body?: unknown): Promise<Reply> {
  const response = await send(client, path, { method, body });
  return response.json().catch(() => Promise.reject(unexpectedReply(client, response))) as Promise<Reply>;
}

type SendOptions = Pick<RequestInit, "method" | "signal"> & { body?: unknown; accept?: string };
/** Resolves with a successful response, unread. */
export async function send(
  client: Client,
  path: string,
  { method, body, accept, signal }: SendOptions,
): Promise<Response> {
  const headers: Record<string, string> = { accept: accept ?? "application/json" };
  if (client.token) headers.authorization = `Bearer ${client.token}`;
  if (client.owner) headers[OWNER_HEADER] = client.owner;
  if (body !== undefined) headers["content-type"] = body instanceof Blob ? body.type : "application/json";

  let response: Response;
  try {
    const sent = body instanceof Blob ? body : JSON.stringify(body, bigintAsText);
    response = await fetchWithRetries(client, new URL(path, client.url), { method, headers, body: sent, signal });
  } catch (cause) {
    throw sdkError(0, "unreachable", `${client.url} cannot be reached.`, { cause });
  }
  if (response.ok) return response;

  const reply: unknown = await response.json().catch(() => undefined);
  const { error, details } = (reply ?? {}) as { error?: unknown; details?: { code?: string } };
  if (typeof error !== "string") throw unexpectedReply(client, response);
  throw new ApiError(response.status, details?.code ?? "unexpectedReply", error);
}

/** A rate-limited request has changed nothing, so it is safe to retry with any method. */
async function fetchWithRetries(client: Client, url: URL, init: RequestInit): Promise<Response> {
  const { fetch: fetchOnce = fetch, maxRetries = DEFAULT_RETRIES } = client;
  for (let retries = 0; ; retries++) {
    const response = await fetchOnce(url, init);
    const waitMs = Number(response.headers.get("retry-after") ?? Number.NaN) * 1000;
    if (response.status !== 429 || retries >= maxRetries || !(waitMs <= MAX_WAIT_MS)) return response;
    await response.body?.cancel();
    // The random part keeps clients that were refused together from retrying together.
    await sleep(waitMs + Math.random() * Math.min(MAX_WAIT_MS, FIRST_JITTER_MS * 2 ** retries), init.signal);
  }
}

/** Ends early if the signal is aborted. */
function sleep(ms: number, signal?: AbortSignal | null): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener("abort", end);
    function end(): void {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    }
  });
}

export function unexpectedReply({ url }: Client, { status }: Response): ApiError {
  return sdkError(status, "unexpectedReply", `${url} did not answer as a ChargeCoin server does (HTTP ${status}).`);
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
