import type { ReactNode } from "react";
import type { WebhookView } from "../../../backend/api/schemas/webhook.ts";
import { Badge } from "../../ui/badge.tsx";

export function StateBadge({ webhook: { enabled, failingSince } }: { webhook: WebhookView }): ReactNode {
  if (!enabled) return <Badge>Paused</Badge>;
  return failingSince ? <Badge tone="bad">Failing</Badge> : <Badge tone="good">Active</Badge>;
}
