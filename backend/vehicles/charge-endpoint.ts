import type { ChargeEndpoint } from "../domain/vehicles/vehicle.ts";
import type { Outbound } from "../platform/outbound/client.ts";
import { OutboundError } from "../platform/outbound/failure.ts";
import { Problem } from "../platform/problem.ts";

export type EndpointInput = Pick<ChargeEndpoint, "url" | "path" | "unit"> & {
  /** Without a value, the saved one stays. */
  header: { name: string; value?: string } | null;
};

export type EndpointAnswer = { percent: number; failure: null } | { percent: null; failure: string };

/** A saved secret is never sent to another server, because that would show it to whoever changes the URL. */
export function checkedEndpoint(
  outbound: Outbound,
  input: EndpointInput,
  saved: ChargeEndpoint | null,
): ChargeEndpoint {
  const { origin } = checkedUrl(outbound, input.url);
  const unchecked = { ...input, checkedAtMs: null, failure: null };
  if (!input.header) return { ...unchecked, header: null };

  const value = input.header.value ?? (saved && new URL(saved.url).origin === origin ? saved.header?.value : undefined);
  if (value === undefined)
    throw new Problem(
      "invalid",
      "invalidEndpoint",
      "Give the header's value. A saved one is kept only for the same server.",
    );
  return { ...unchecked, header: { name: input.header.name, value } };
}

/** No failure quotes the reply, which could echo the secret. */
export async function askEndpoint(outbound: Outbound, endpoint: ChargeEndpoint): Promise<EndpointAnswer> {
  const { url, header } = endpoint;
  const headers = { accept: "application/json", ...(header && { [header.name]: header.value }) };
  try {
    const { status, body } = await outbound.request({ url, headers });
    return status >= 200 && status < 300 ? readReply(body, endpoint) : failed(explainStatus(status));
  } catch (error) {
    if (error instanceof OutboundError) return failed(`The endpoint could not be read: ${error.message}.`);
    throw error;
  }
}

function checkedUrl(outbound: Outbound, url: string): URL {
  try {
    return outbound.check(url);
  } catch (error) {
    throw new Problem("invalid", "invalidEndpoint", `The URL cannot be used: ${(error as OutboundError).message}.`);
  }
}

function failed(failure: string): EndpointAnswer {
  return { percent: null, failure };
}

function explainStatus(status: number): string {
  if (status === 401 || status === 403) return `The endpoint refused us (${status}). Check the secret header.`;
  if (status >= 300 && status < 400) return `The endpoint redirects (${status}). Give the URL that it leads to.`;
  return `The endpoint answered with an error (${status}).`;
}

function readReply(body: Buffer, { path, unit }: ChargeEndpoint): EndpointAnswer {
  let value: unknown;
  try {
    value = JSON.parse(new TextDecoder().decode(body));
  } catch {
    return failed("The reply is not JSON.");
  }
  for (const step of path.replace(/^\$/, "").match(/[^.[\]'"]+/g) ?? []) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, step))
      return failed(`The reply has no "${step}" where the path looks for it.`);
    value = (value as Record<string, unknown>)[step];
  }

  const isNumeral = typeof value === "string" && /^\d+(\.\d+)? ?%?$/.test(value);
  const number = isNumeral ? Number.parseFloat(String(value)) : value;
  if (typeof number !== "number")
    return failed(`The reply has no number at ${path ? `"${path}"` : "its top: give a path"}.`);
  const full = unit === "percent" ? 100 : 1;
  if (number < 0 || number > full) return failed(`The reply says ${number}, which is not from 0 to ${full}.`);
  return { percent: Math.round((1000 * number) / full) / 10, failure: null };
}
