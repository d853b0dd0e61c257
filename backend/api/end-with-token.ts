import type { Response } from "express";
import { type Caller, identify } from "./caller.ts";
import { EVENT_STREAM } from "./event-stream.ts";
import type { Services } from "./services.ts";

/** No change is published when a token expires, so it is polled. */
const RECHECK_MS = 20_000;

/** Ends a stream or a download once the API token that opened it is revoked, on any node, or expires. */
export function endWithToken(services: Services, { apiToken }: Caller, response: Response): void {
  if (!apiToken || response.destroyed) return;

  async function check(): Promise<void> {
    const now = await identify(services, response.req).catch(() => undefined);
    if (now?.apiToken) return;
    // A download that ended cleanly would look like a complete file.
    if (response.getHeader("content-type") === EVENT_STREAM) response.end();
    else response.destroy();
  }

  const unsubscribe = services.changes.subscribe(
    (change) => change.type === "account" && change.address === apiToken.address && void check(),
    check,
  );
  const timer = setInterval(check, RECHECK_MS);
  response.once("close", () => {
    unsubscribe();
    clearInterval(timer);
  });
}
