import { setTimeout as sleep } from "node:timers/promises";

let visitors = 0;

/**
 * Calls the API from an address that no other call has, and returns when the accepted request was sent.
 * Being told to wait is not the server being slow, so it is not timed.
 */
export async function visit<Reply>(
  url: string,
  { body, token }: { body?: object; token?: string },
): Promise<{ reply: Reply; sentAtMs: number }> {
  const address = `10.0.${(++visitors >> 8) & 255}.${visitors & 255}`;
  const headers = {
    "content-type": "application/json",
    "x-forwarded-for": address,
    ...(token && { authorization: `Bearer ${token}` }),
  };
  for (;;) {
    const sentAtMs = performance.now();
    const response = await fetch(url, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (response.ok) return { reply: JSON.parse(text), sentAtMs };
    if (response.status !== 429) throw new Error(`${url} answered ${response.status}: ${text}`);
    await sleep(1000 * (Number(response.headers.get("retry-after")) || 1));
  }
}
