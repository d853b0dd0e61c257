import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { request as http, type IncomingMessage, type RequestOptions } from "node:http";
import { request as https } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { type AddressRange, isPermitted } from "./addresses.ts";
import { asOutboundError, OutboundError } from "./failure.ts";

interface OutboundRequest {
  url: string;
  method?: "GET" | "POST";
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** For all of it, from the look-up to the last byte. 10 seconds by default. */
  timeoutMs?: number;
  /** A longer reply fails. 64 KiB by default. With 0 the body is left unread. */
  maxReplyBytes?: number;
  signal?: AbortSignal;
}

/** The only way to call a URL that a user gave us. Both methods throw nothing but an `OutboundError`. */
export interface Outbound {
  /** Refuses what is plainly wrong with a URL, for when it is saved. A host name is checked at each request. */
  check(url: string): URL;
  /** Resolves with a reply of any status. A redirect is such a reply, and is not followed. */
  request(request: OutboundRequest): Promise<{ status: number; body: Buffer }>;
}

export interface OutboundOptions {
  allowedRanges?: readonly AddressRange[];
  /** The system's resolver by default. */
  resolve?(host: string): Promise<LookupAddress[]>;
}

const MAX_URL_LENGTH = 2000;

export function createOutbound(options: OutboundOptions = {}): Outbound {
  const { allowedRanges = [], resolve = (host) => lookup(host, { all: true }) } = options;
  /** The system runs few look-ups at once, so a slow name gets only one of them. */
  const resolving = new Map<string, Promise<LookupAddress[]>>();

  function requirePermitted(addresses: string[]): void {
    if (addresses.some((address) => isPermitted(address, allowedRanges))) return;
    throw new OutboundError("forbiddenAddress", "the address is a private or special one, which is not allowed here");
  }

  function check(text: string): URL {
    const url = text.length <= MAX_URL_LENGTH ? URL.parse(text) : null;
    if (!url || !/^https?:$/.test(url.protocol))
      throw new OutboundError("invalidUrl", `it must be an http or https URL of at most ${MAX_URL_LENGTH} characters`);
    if (url.username || url.password) throw new OutboundError("invalidUrl", "it must hold no user name or password");
    // The parser has turned every spelling of an address, such as 0x7f.1, into the usual one.
    const host = url.hostname.replace(/^\[|\]$/g, "");
    if (isIP(host)) requirePermitted([host]);
    else if (/(^|\.)localhost\.?$/.test(host)) requirePermitted(["127.0.0.1", "::1"]);
    return url;
  }

  async function findPermitted(host: string): Promise<LookupAddress[]> {
    const found = resolving.get(host) ?? resolve(host).finally(() => resolving.delete(host));
    resolving.set(host, found);
    const addresses = await found;
    requirePermitted(addresses.map(({ address }) => address));
    return addresses.filter(({ address }) => isPermitted(address, allowedRanges));
  }

  /** The socket connects to exactly the addresses that were checked, so a second DNS answer cannot change them. */
  const guardedLookup: LookupFunction = (host, _options, done) =>
    void findPermitted(host).then(
      (addresses) => done(null, addresses),
      (error: Error) => done(error, []),
    );

  return {
    check,
    async request({ url: text, method = "GET", headers, body, timeoutMs = 10_000, maxReplyBytes = 65_536, signal }) {
      const url = check(text);
      const deadline = AbortSignal.timeout(timeoutMs);
      const settings: RequestOptions & { autoSelectFamily: boolean } = {
        method,
        headers: { "user-agent": "ChargeCoin", ...headers },
        signal: signal ? AbortSignal.any([deadline, signal]) : deadline,
        lookup: guardedLookup,
        autoSelectFamily: true,
        // The shared agent could go through a proxy, or reuse a socket that was not checked here.
        agent: false,
      };
      try {
        const reply = await new Promise<IncomingMessage>((onReply, onError) => {
          const sending = (url.protocol === "https:" ? https : http)(url, settings, onReply).on("error", onError);
          // After a switch of protocols, no other event would come.
          sending.on("close", () => onError(new OutboundError("unreachable", "the connection was cut"))).end(body);
        });
        return { status: reply.statusCode ?? 0, body: await readBody(reply, maxReplyBytes) };
      } catch (error) {
        if (deadline.aborted) throw new OutboundError("timeout", `no whole reply came within ${timeoutMs / 1000} s`);
        throw asOutboundError(error);
      }
    },
  };
}

async function readBody(reply: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  if (maxBytes === 0) reply.destroy();
  else {
    for await (const chunk of reply as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw new OutboundError("tooLarge", `the reply is longer than ${maxBytes} bytes`);
      chunks.push(chunk);
    }
  }
  return Buffer.concat(chunks);
}
