import type { Logger } from "pino";
import type { Health } from "../api/schemas/health.ts";
import { startLoop } from "../platform/loop.ts";
import type { Changes } from "../store/changes.ts";

export interface HealthWatch {
  /** At most a second old, so that the public route is cheap however often it is called. */
  current(): Promise<Health>;
  stop(): Promise<void>;
}

const FRESH_MS = 1000;
const INTERVAL_MS = 10_000;

/** Logs and announces each change of a part's status. */
export function watchHealth(check: () => Promise<Health>, changes: Changes, logger: Logger): HealthWatch {
  let latest: { health: Promise<Health>; untilMs: number } | undefined;
  let known: string | undefined;

  function current(): Promise<Health> {
    if (latest && performance.now() < latest.untilMs) return latest.health;
    const entry = { health: check(), untilMs: Infinity };
    latest = entry;
    return entry.health.then(reportChange).finally(() => {
      entry.untilMs = performance.now() + FRESH_MS;
    });
  }

  function reportChange(health: Health): Health {
    const statuses = Object.values(health.checks)
      .map(({ status }) => status)
      .join();
    if (statuses === known) return health;
    if (known !== undefined || health.status !== "ok") {
      logger[health.status === "ok" ? "info" : "warn"]({ checks: health.checks }, `the server is ${health.status}`);
      changes.publish({ type: "health", id: health.status });
    }
    known = statuses;
    return health;
  }

  const loop = startLoop({
    name: "the health check",
    intervalMs: INTERVAL_MS,
    logger,
    step: () => current().then(() => false),
  });
  return { current, stop: loop.stop };
}
