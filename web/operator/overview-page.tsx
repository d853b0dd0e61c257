import { LifeBuoy, ScrollText, ToggleRight } from "lucide-react";
import type { ReactNode } from "react";
import { Attention } from "../sessions/attention.tsx";
import { LinkButton } from "../ui/button.tsx";
import { Page } from "../ui/page.tsx";
import { Health } from "./health.tsx";
import { RewardPool, Solvency } from "./money.tsx";
import { Relayer } from "./relayer.tsx";

export default function OverviewPage(): ReactNode {
  const links = (
    <>
      <LinkButton href="/operator/audit-log" size="small" icon={ScrollText}>
        Audit log
      </LinkButton>
      <LinkButton href="/operator/flags" size="small" icon={ToggleRight}>
        Feature flags
      </LinkButton>
      <LinkButton href="/operator/support" size="small" icon={LifeBuoy}>
        Support and terms
      </LinkButton>
    </>
  );
  return (
    <Page title="Overview" actions={links}>
      <Attention area="admin" />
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
