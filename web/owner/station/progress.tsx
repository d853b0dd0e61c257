import type { ReactNode } from "react";
import type { ControlView } from "../../../backend/api/routes/owner/control.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { Fact } from "../../ui/card.tsx";

export function Progress({ label, progress }: { label: string; progress: ControlView["firmware"] }): ReactNode {
  const { dateTime } = useTimes();
  if (!progress) return <Fact label={label}>None</Fact>;
  const { status, changedAt } = progress;
  const underWay = /^(Installed|Uploaded|InUse)$/.test(status) ? "good" : "info";
  const tone = /Fail|Refused|Invalid|Denied|Bad|NotSupported/.test(status) ? "bad" : underWay;
  return (
    <Fact label={label} detail={dateTime(changedAt)}>
      <Badge tone={status === "Idle" ? "neutral" : tone}>
        {status.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}
      </Badge>
    </Fact>
  );
}
