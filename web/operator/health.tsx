import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Health as HealthReport } from "../../backend/api/schemas/health.ts";
import { ApiError, unexpectedReply } from "../../backend/sdk/client.ts";
import { client } from "../api/client.ts";
import { inWords } from "../format/names.ts";
import { Badge, type Tone } from "../ui/badge.tsx";
import { Card, Fact, Facts } from "../ui/card.tsx";
import { Loaded } from "../ui/states.tsx";

const PATH = "/api/health";
const LOOKS: Record<string, [Tone, string]> = { ok: ["good", "Working"], degraded: ["warn", "Degraded"] };

/** An unhealthy server answers 503, and its report is then wanted most. */
async function readHealth(): Promise<HealthReport> {
  const response = await fetch(PATH).catch((cause: unknown) => {
    throw new ApiError(0, "unreachable", "The server cannot be reached.", { cause });
  });
  const report: HealthReport | undefined = await response.json().catch(() => undefined);
  if (!report?.checks) throw unexpectedReply(client, response);
  return report;
}

export function Health(): ReactNode {
  const query = useQuery({ queryKey: [PATH], queryFn: readHealth, meta: { live: ["health"] } });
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
  const [tone, label] = LOOKS[status] ?? ["bad", inWords(status)];
  return <Badge tone={tone}>{label}</Badge>;
}
