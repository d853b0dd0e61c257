import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { withQuery } from "../api/client.ts";
import { useTimes } from "../format/times.ts";
import { LinkButton } from "../ui/button.tsx";

interface Props {
  api: "customer" | "owner";
  filter?: Record<string, string | undefined>;
}

export function ExportButtons({ api, filter }: Props): ReactNode {
  const { timeZone } = useTimes();
  return Object.entries({ csv: "CSV", xlsx: "Excel" }).map(([extension, label]) => (
    <LinkButton
      key={extension}
      size="small"
      icon={Download}
      download
      href={withQuery(`/api/${api}/sessions.${extension}`, { ...filter, timeZone })}
    >
      {label}
    </LinkButton>
  ));
}
