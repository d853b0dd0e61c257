import { http } from "viem";
import { RateLimited, readRateLimit } from "../../contract/rpc-errors.ts";
import { WrongDeployment } from "../wrong-deployment.ts";
import { Pacer } from "./pacer.ts";

export interface RpcRequest {
  method: string;
  params?: unknown;
}

/** Sends a request once, when its turn has come. Throws `RateLimited` if that would be after the deadline. */
export type Endpoint = (request: RpcRequest, deadlineMs: number) => Promise<unknown>;

/** @param chainId If it is given, an endpoint that serves another chain is never used. */
export function createEndpoint(url: string, timeoutMs: number, chainId?: number): Endpoint {
  const transport = http(url, { timeout: timeoutMs, retryCount: 0, onFetchResponse: throwIfLimited })({});
  const pacer = new Pacer();
  let isChecked = chainId === undefined;

  async function send(request: RpcRequest, deadlineMs: number): Promise<unknown> {
    await pacer.awaitTurn(deadlineMs);
    try {
      const result = await transport.request(request);
      pacer.noteAnswer();
      return result;
    } catch (error) {
      const limit = readRateLimit(error);
      if (limit) pacer.noteRefusal(limit);
      throw limit ?? error;
    }
  }

  return async (request, deadlineMs) => {
    if (!isChecked) {
      const served = Number(await send({ method: "eth_chainId" }, deadlineMs));
      if (served !== chainId) throw new WrongDeployment(`an RPC endpoint serves chain ${served}, and not ${chainId}`);
      isChecked = true;
    }
    return send(request, deadlineMs);
  };
}

async function throwIfLimited(response: Response): Promise<void> {
  if (response.status !== 429) return;
  await response.body?.cancel();
  // It is a number of seconds, or a date (RFC 9110).
  const asked = response.headers.get("retry-after")?.trim() ?? "";
  const waitMs = /^[\d.]+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  throw new RateLimited(waitMs > 0 ? waitMs : undefined);
}
