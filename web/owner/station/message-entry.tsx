import { ArrowDownLeft, ArrowUpRight } from "lucide-react";
import type { ReactNode } from "react";
import type { MessageLogView } from "../../../backend/api/routes/owner/message-log.ts";
import { useTimes } from "../../format/times.ts";
import { Badge } from "../../ui/badge.tsx";
import { CodeBlock } from "../../ui/code-block.tsx";

const STAMP = { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", second: "2-digit" } as const;

export function MessageEntry({ entry }: { entry: MessageLogView["items"][number] }): ReactNode {
  const { at, direction, kind, action, text, skippedBefore } = entry;
  const { timeZone } = useTimes();

  const [Icon, way] = direction === "in" ? [ArrowDownLeft, "From the charger"] : [ArrowUpRight, "To the charger"];
  return (
    <li>
      <details>
        <summary>
          <span className={`way ${direction}`} title={way}>
            <Icon />
            <span className="unseen">{way}</span>
          </span>
          <span className="action">
            <strong>{action ?? "Unknown"}</strong> {kind === "result" && <span className="note">reply</span>}
            {kind === "error" && <Badge tone="bad">Error</Badge>}
            {kind === "other" && <Badge tone="warn">Unusual</Badge>}
          </span>
          <code>
            {text.replace(kind === "error" ? /^\[4,"[^"]*",|\]$/g : /^\[[23],"[^"]*",("\w+",)?|\]$/g, "").slice(0, 200)}
          </code>
          <time className="note" dateTime={at}>
            {new Date(at).toLocaleString("en-GB", { ...STAMP, timeZone })}
          </time>
        </summary>
        <CodeBlock text={text} />
      </details>
      {skippedBefore > 0 && <p className="note skipped">{skippedBefore} left out here, as the server was busy</p>}
    </li>
  );
}
