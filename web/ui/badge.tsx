import type { ReactNode } from "react";
import type { SessionStatus } from "../../backend/domain/sessions/session.ts";
import type { ConnectorStatus } from "../../backend/domain/stations/connector-status.ts";
import type { SessionView } from "../../backend/sdk/index.ts";

export type Tone = "neutral" | "good" | "info" | "warn" | "bad";

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

/** How one status is shown. */
export type Look = readonly [tone: Tone, label: string];

export function StatusBadge({ look: [tone, label] }: { look: Look }): ReactNode {
  return <Badge tone={tone}>{label}</Badge>;
}

/** The choices of a filter by status. The first, whose value is "", lets every status pass. */
export function filterOptions<Status extends string>(
  any: string,
  looks: Record<Status, Look>,
): Record<Status | "", string> {
  return Object.fromEntries([["", any], ...Object.entries<Look>(looks).map(([status, [, label]]) => [status, label])]);
}

export const SESSION_LOOKS: Record<SessionStatus, Look> = {
  authorizing: ["info", "Paying"],
  starting: ["info", "Starting"],
  charging: ["info", "Charging"],
  held: ["warn", "Held"],
  settling: ["info", "Settling"],
  settled: ["good", "Settled"],
  cancelled: ["neutral", "Cancelled"],
  expired: ["neutral", "Expired"],
  unfunded: ["bad", "Unfunded"],
};

export function SessionBadge({
  session: { status, funding, decision, outOfReach },
}: {
  session: SessionView;
}): ReactNode {
  if (funding === "owner") return <Badge>Free of charge</Badge>;
  if (outOfReach && status !== "unfunded") return <Badge tone="warn">Out of reach</Badge>;
  if (decision?.action === "waive" && status !== "expired") return <Badge>Waived</Badge>;
  return <StatusBadge look={SESSION_LOOKS[status]} />;
}

const CONNECTORS: Record<ConnectorStatus, Look> = {
  available: ["good", "Free"],
  preparing: ["good", "Plugged in"],
  occupied: ["info", "In use"],
  reserved: ["warn", "Reserved"],
  unavailable: ["neutral", "Out of service"],
  faulted: ["bad", "Faulty"],
};

export function ConnectorBadge({ status }: { status: ConnectorStatus }): ReactNode {
  return <StatusBadge look={CONNECTORS[status]} />;
}
