import "./developers.css";
import type { ReactNode } from "react";
import { useLocation } from "wouter";
import { Page } from "../ui/page.tsx";
import { Tabs } from "../ui/tabs.tsx";

const TABS = [
  { path: "/developers", label: "Tokens" },
  { path: "/developers/webhooks", label: "Webhooks" },
  { path: "/developers/reference", label: "Reference" },
];

/** Around each page for integrators. */
export function DeveloperFrame({ actions, children }: { actions?: ReactNode; children: ReactNode }): ReactNode {
  const [current] = useLocation();
  const tabs = TABS.map(({ path, label }) => ({ href: path, label, isCurrent: path === current }));
  return (
    <Page title="API" description="Build on ChargeCoin from your own programs." actions={actions}>
      <Tabs label="For integrators" tabs={tabs} />
      {children}
    </Page>
  );
}
