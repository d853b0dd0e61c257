import type { Clock } from "../../domain/time/clock.ts";
import type { Outbound } from "../../platform/outbound/client.ts";
import type { Certificate } from "./certificate.ts";
import { idKey } from "./id.ts";
import { encodeRequest, type OcspAnswer, readResponse } from "./ocsp.ts";
import type { CertificateStatus, StatusQuery } from "./types.ts";

/** Rejects, with a message for the log, when there is no usable answer. See `readResponse` about the issuer. */
export type AskResponder = (query: StatusQuery, issuer: Certificate | null) => Promise<CertificateStatus>;

export interface ResponderOptions {
  allowedUrls: string[];
  outbound: Outbound;
  clock: Clock;
  timeoutMs: number;
}

const ASK_AGAIN_AFTER_MS = 10 * 60_000;
const MAX_CACHED_ANSWERS = 5000;
const MAX_ANSWER_BYTES = 16_384;

/** While a responder gives no usable answer, its last one is used until it expires. */
export function createResponders({ allowedUrls, outbound, clock, timeoutMs }: ResponderOptions): AskResponder {
  const allowed = new Set(allowedUrls.map((url) => new URL(url).href));
  /** Oldest first. */
  const cache = new Map<string, OcspAnswer & { askedAtMs: number }>();
  const asking = new Map<string, Promise<OcspAnswer>>();

  async function ask(url: string, { id }: StatusQuery, issuer: Certificate | null): Promise<OcspAnswer> {
    const { status, body } = await outbound.request({
      url,
      timeoutMs,
      maxReplyBytes: MAX_ANSWER_BYTES,
      method: "POST",
      headers: { "content-type": "application/ocsp-request" },
      body: encodeRequest(id),
    });
    if (status !== 200) throw new Error(`the responder answered HTTP ${status}`);
    return readResponse(body, id, issuer, clock.nowMs());
  }

  function addToCache(key: string, answer: OcspAnswer): OcspAnswer {
    const before = cache.get(key);
    // Plain HTTP lets anyone on the way replay an answer from before a revocation.
    const newest = before && before.thisUpdateMs > answer.thisUpdateMs ? before : answer;
    cache.delete(key);
    cache.set(key, { ...newest, askedAtMs: clock.nowMs() });
    if (cache.size > MAX_CACHED_ANSWERS) cache.delete(cache.keys().next().value as string);
    return newest;
  }

  return async (query, issuer) => {
    const url = query.responderUrls.map((each) => URL.parse(each)?.href).find((each) => each && allowed.has(each));
    if (!url) throw new Error("its responder is not on the operator's list");

    const key = `${issuer ? "checked" : "unchecked"} ${idKey(query.id)}`;
    const last = cache.get(key);
    if (last && clock.nowMs() < Math.min(last.untilMs, last.askedAtMs + ASK_AGAIN_AFTER_MS)) return last;

    const answer = asking.get(key) ?? ask(url, query, issuer).finally(() => asking.delete(key));
    asking.set(key, answer);
    const newest = await answer.then(
      (fresh) => addToCache(key, fresh),
      (error: unknown) => (last && clock.nowMs() < last.untilMs ? last : Promise.reject(error)),
    );
    if (clock.nowMs() >= newest.untilMs) throw new Error("the answer is older than one that has run out");
    return newest;
  };
}
