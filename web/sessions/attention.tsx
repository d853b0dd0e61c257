import type { ReactNode } from "react";
import type { AttentionView } from "../../backend/api/routes/attention.ts";
import { useApi } from "../api/use-api.ts";
import { stationHref } from "../owner/stations.ts";
import { LinkButton } from "../ui/button.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";

type Tally = AttentionView["held"];

const AREAS = {
  owner: {
    held: ["/owner/sessions?status=held", "Tell the operator what you know before they decide."],
    unfunded: "/owner/sessions?status=unfunded",
  },
  admin: {
    held: ["/operator/review", "Left alone, each settles within a day at what its readings prove."],
    unfunded: "/operator/unbilled",
  },
} as const;

function counted({ count, hasMore }: Tally, one: string, many: string): string {
  return count === 1 ? `1 ${one}` : `${hasMore ? "Over " : ""}${count} ${many}`;
}

/** Nothing if all is well. */
export function Attention({ area }: { area: keyof typeof AREAS }): ReactNode {
  const { data } = useApi(`GET /api/${area}/attention`, { live: ["session", "station", "admission"] });
  if (!data) return null;
  const { held, unfunded, alerts } = data;
  const admissions = "admissions" in data ? (data.admissions as Tally) : undefined;
  const items = [
    held.count > 0 && {
      label: counted(held, "session is held", "sessions are held"),
      detail: AREAS[area].held[1],
      href: AREAS[area].held[0],
    },
    unfunded.count > 0 && {
      label: counted(unfunded, "unfunded session this week", "unfunded sessions this week"),
      detail: "Energy flowed, and nobody paid for it.",
      href: AREAS[area].unfunded,
    },
    ...alerts.stations.map(({ id, name, openAlerts }) => ({
      label: `${name} has ${openAlerts === 1 ? "an open alert" : `${openAlerts} open alerts`}`,
      detail: id,
      href: area === "owner" ? stationHref(id, "alerts") : undefined,
    })),
    alerts.hasMore && { label: "More stations have alerts", href: area === "owner" ? "/owner/stations" : undefined },
    admissions?.count && {
      label: counted(admissions, "station waits for admission", "stations wait for admission"),
      href: "/operator/admissions",
    },
  ].filter((item) => typeof item === "object");
  if (items.length === 0) return null;
  return (
    <Card title="Needs attention">
      <Facts>
        {items.map((item) => (
          <Fact
            key={`${item.label} ${item.href}`}
            label={item.label}
            detail={"detail" in item ? item.detail : undefined}
          >
            {item.href && (
              <LinkButton size="small" href={item.href}>
                Open <span className="unseen">{item.label}</span>
              </LinkButton>
            )}
          </Fact>
        ))}
      </Facts>
    </Card>
  );
}
