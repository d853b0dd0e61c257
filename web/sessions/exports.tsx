import type { ReactNode } from "react";
import { pathOf } from "../../backend/sdk/call.ts";
import { useTimes } from "../format/times.ts";
import { DownloadButton } from "../ui/download.tsx";
import type { SessionFilter } from "./session-list.tsx";

const LABELS = { csv: "CSV", xlsx: "Excel" };

interface Props {
  api: "customer" | "owner";
  filter?: SessionFilter;
}

export function ExportButtons({ api, filter }: Props): ReactNode {
  const { timeZone } = useTimes();
  return (["csv", "xlsx"] as const).map((extension) => (
    <DownloadButton
      key={extension}
      size="small"
      path={pathOf(`GET /api/${api}/sessions.${extension}`, { query: { ...filter, timeZone } })}
    >
      {LABELS[extension]}
    </DownloadButton>
  ));
}
