import "../owner/owner.css";
import "./developers.css";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { Page } from "../ui/page.tsx";

const TABS = [
  { path: "/developers", label: "Tokens" },
  { path: "/developers/webhooks", label: "Webhooks" },
  { path: "/developers/reference", label: "Reference" },
];

/** Around each page for integrators. */
export function DeveloperFrame({ actions, children }: { actions?: ReactNode; children: ReactNode }): ReactNode {
  const [current] = useLocation();
  return (
    <Page title="API" description="Build on ChargeCoin from your own programs." actions={actions}>
      <nav className="sections" aria-label="For integrators">
        {TABS.map(({ path, label }) => (
          <Link key={path} href={path} aria-current={path === current && "page"}>
            {label}
          </Link>
        ))}
      </nav>
      {children}
    </Page>
  );
}
