import "../owner/owner.css";
import "./developers.css";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { PAGES } from "../pages.ts";
import { Page } from "../ui/page.tsx";

/** Around each page for integrators, with a tab for every page that has a `developerTab`. */
export function DeveloperFrame({ actions, children }: { actions?: ReactNode; children: ReactNode }): ReactNode {
  const [current] = useLocation();
  return (
    <Page title="API" description="Build on ChargeCoin from your own programs." actions={actions}>
      <nav className="sections" aria-label="For integrators">
        {PAGES.filter(({ developerTab }) => developerTab).map(({ path, developerTab }) => (
          <Link key={path} href={path} aria-current={path === current && "page"}>
            {developerTab}
          </Link>
        ))}
      </nav>
      {children}
    </Page>
  );
}
