import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { callWith, client } from "../api/client.ts";
import { canRead } from "../api/live.ts";
import { inWords } from "../format/names.ts";
import { type Look, StatusBadge } from "../ui/badge.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { Loaded } from "../ui/states.tsx";

const LOOKS: Record<string, Look> = { ok: ["good", "Working"], degraded: ["warn", "Degraded"] };

/** An unhealthy server answers 503, and its report is then needed most. */
async function fetchEvenIfUnhealthy(url: URL, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  const hasReport = response.status === 503 && (await response.clone().text()).includes('"checks":');
  return hasReport ? new Response(response.body) : response;
}

export function Health(): ReactNode {
  const query = useQuery({
    queryKey: ["health"],
    queryFn: () => callWith({ ...client, fetch: fetchEvenIfUnhealthy }, "GET /api/health"),
    enabled: canRead.use(),
    meta: { live: ["health"] },
  });
  return (
    <Card title="Health" actions={query.data && <Status status={query.data.status} />}>
      <Loaded query={query}>
        {({ checks }) => (
          <Facts>
            {Object.entries(checks).map(([name, { status, detail }]) => (
              <Fact key={name} label={inWords(name)} detail={detail}>
                <Status status={status} />
              </Fact>
            ))}
          </Facts>
        )}
      </Loaded>
    </Card>
  );
}

function Status({ status }: { status: string }): ReactNode {
  return <StatusBadge look={LOOKS[status] ?? ["bad", inWords(status)]} />;
}
