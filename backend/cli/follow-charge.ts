import { setTimeout as sleep } from "node:timers/promises";
import { ApiError, type Client, type SessionView, stopSession, watchSession } from "../sdk/index.ts";
import { stopSignal } from "./stop-signal.ts";
import { safe, warn } from "./terminal.ts";

const RETRY_MS = 1000;
/** npm delivers one Ctrl-C twice. */
const DUPLICATE_SIGNAL_MS = 1000;
const SESSION_LOST =
  "the server no longer knows this session, as after a restore from backup. Unplug the car. " +
  "Check the refund with `chargecoin balance`; `chargecoin reclaim` returns a prepayment that has expired";

/**
 * Starts a session and follows it until it is closed or held. A signal stops the charge, even one that comes while
 * the order is on its way, and a second Ctrl-C leaves without the receipt.
 */
export async function followCharge(
  server: Client,
  start: () => Promise<SessionView & { token: string }>,
  onChange: (session: SessionView) => void,
): Promise<SessionView> {
  const { stopped } = stopSignal();
  let isStopStored = false;
  void stopped
    .then(() => sleep(DUPLICATE_SIGNAL_MS, undefined, { ref: false }))
    .then(() => process.once("SIGINT", () => leave(isStopStored)));

  const { token, ...first } = await start();
  const client = { ...server, token };
  void stopped.then(async () => {
    warn("\nStopping the charge, and waiting for the receipt. Ctrl-C again leaves without it.");
    isStopStored = await stopWithRetry(client, first.id);
  });

  let session: SessionView = first;
  try {
    for await (session of watchSession(client, first.id)) {
      onChange(session);
      if (session.status === "held") break;
    }
  } catch (cause) {
    // A session's token is refused only when the server has lost it.
    if (cause instanceof ApiError && cause.status === 401) throw new Error(SESSION_LOST, { cause });
    throw cause;
  }
  return session;
}

/** Retries while the server is unreachable, as during a restart. */
async function stopWithRetry(client: Client, sessionId: string): Promise<boolean> {
  for (let isFirst = true; ; isFirst = false) {
    try {
      await stopSession(client, sessionId);
      return true;
    } catch (error) {
      const isTemporary =
        error instanceof ApiError && (error.status === 0 || error.status === 429 || error.status >= 500);
      if (isFirst || !isTemporary) warn(`The stop was not taken: ${safe((error as Error).message)}`);
      if (!isTemporary) return false;
      await sleep(RETRY_MS, undefined, { ref: false });
    }
  }
}

function leave(isStopStored: boolean): never {
  warn(
    isStopStored
      ? "\nThe charge will stop and settle without this command."
      : "\nThe charge may still be running. Unplug the car to end it; it cannot cost more than the prepayment.",
  );
  process.exit(130);
}
