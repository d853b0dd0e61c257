import { z } from "zod";
import type { Outbound } from "../../platform/outbound/client.ts";
import type { EvCertificate, EvCertificateRequest } from "./types.ts";

/** The service that turns a vehicle's request into its contract certificate. docs/plug-and-charge.md has the HTTP contract. */
export interface Provider {
  url: string;
  token?: string;
}

const replySchema = z.object({ exiResponse: z.base64().min(1), remainingContracts: z.int32().min(0).optional() });

/** Rejects with a message for the log. */
export async function askProvider(
  { outbound, timeoutMs }: { outbound: Outbound; timeoutMs: number },
  { url, token }: Provider,
  request: EvCertificateRequest & { stationId: string },
): Promise<EvCertificate> {
  const { status, body } = await outbound.request({
    url,
    method: "POST",
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify(request),
    timeoutMs,
  });
  if (status !== 200) throw new Error(`the provider answered HTTP ${status}`);
  try {
    return replySchema.parse(JSON.parse(new TextDecoder().decode(body)));
  } catch {
    throw new Error("the provider's reply is not JSON with an exiResponse in base64");
  }
}
