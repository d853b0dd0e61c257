import type { Address, Hex, TypedDataDefinition } from "viem";

/** A ChargeCoin server, and the bearer token with which to call it. */
export interface Client {
  url: string;
  token?: string;
}

/** A viem local account is one. For a browser wallet, wrap its wallet client. */
export interface Signer {
  address: Address;
  signMessage(request: { message: string }): Promise<Hex>;
  signTypedData(typedData: TypedDataDefinition): Promise<Hex>;
}

/** The server declined, or could not be reached: then `status` is 0. */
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

/** Calls any route of the API. */
export async function request<Reply>(client: Client, method: string, path: string, body?: unknown): Promise<Reply> {
  const headers: Record<string, string> = {};
  if (client.token) headers.authorization = `Bearer ${client.token}`;
  if (body !== undefined) headers["content-type"] = "application/json";

  let response: Response;
  try {
    response = await fetch(new URL(path, client.url), { method, headers, body: JSON.stringify(body, bigintAsText) });
  } catch (cause) {
    throw new ApiError(0, "unreachable", `${client.url} cannot be reached.`, { cause });
  }

  const reply: unknown = await response.json().catch(() => undefined);
  if (response.ok && reply !== undefined) return reply as Reply;
  const { error, details } = (reply ?? {}) as { error?: string; details?: { code?: string } };
  const fallback = `${client.url} did not answer as a ChargeCoin server does (HTTP ${response.status}).`;
  throw new ApiError(response.status, details?.code ?? "unexpectedReply", error ?? fallback);
}

function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
