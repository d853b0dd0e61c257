import { ScrollText, ToggleRight } from "lucide-react";
import type { ReactNode } from "react";
import { useApi } from "../api/use-api.ts";
import { LinkButton } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Health } from "./health.tsx";
import { RewardPool, Solvency } from "./money.tsx";
import { Relayer } from "./relayer.tsx";

const COUNTED = 20;

export default function OverviewPage(): ReactNode {
  const links = (
    <>
      <LinkButton href="/operator/audit-log" size="small" icon={ScrollText}>
        Audit log
      </LinkButton>
      <LinkButton href="/operator/flags" size="small" icon={ToggleRight}>
        Feature flags
      </LinkButton>
    </>
  );
  return (
    <Page title="Overview" actions={links}>
      <HeldNotice />
      <div className="columns">
        <div className="stack">
          <Solvency />
          <RewardPool />
        </div>
        <div className="stack">
          <Health />
          <Relayer />
        </div>
      </div>
    </Page>
  );
}

function HeldNotice(): ReactNode {
  const held = useApi("GET /api/admin/sessions", { query: { status: "held", limit: COUNTED }, live: ["session"] });
  const { items = [], hasMore } = held.data ?? {};
  if (items.length === 0) return null;
  const count = items.length === 1 ? "One session is" : `${hasMore ? "Over " : ""}${items.length} sessions are`;
  const action = (
    <LinkButton size="small" href="/operator/review">
      Review now
    </LinkButton>
  );
  return (
    <Notice tone="warn" title={`${count} held`} action={action}>
      Left alone, each settles within a day at what its readings prove.
    </Notice>
  );
}
