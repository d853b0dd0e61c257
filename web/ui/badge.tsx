import type { ReactNode } from "react";
import type { SessionStatus } from "../../backend/domain/sessions/session.ts";
import type { ConnectorStatus } from "../../backend/domain/stations/connector-status.ts";

export type Tone = "neutral" | "good" | "info" | "warn" | "bad";

export function Badge({ tone = "neutral", children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

export const SESSION_LOOKS: Record<SessionStatus, [Tone, string]> = {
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

export function SessionBadge({ status, funding }: { status: SessionStatus; funding?: string }): ReactNode {
  if (funding === "owner") return <Badge>Free of charge</Badge>;
  const [tone, label] = SESSION_LOOKS[status];
  return <Badge tone={tone}>{label}</Badge>;
}

const CONNECTORS: Record<ConnectorStatus, [Tone, string]> = {
  available: ["good", "Free"],
  preparing: ["good", "Plugged in"],
  occupied: ["info", "In use"],
  reserved: ["warn", "Reserved"],
  unavailable: ["neutral", "Out of service"],
  faulted: ["bad", "Faulty"],
};

export function ConnectorBadge({ status }: { status: ConnectorStatus }): ReactNode {
  const [tone, label] = CONNECTORS[status];
  return <Badge tone={tone}>{label}</Badge>;
}
