import type { ReactNode } from "react";
import { Link } from "wouter";

export interface TabLink {
  href: string;
  label: string;
  isCurrent: boolean;
}

interface Props {
  label: string;
  tabs: TabLink[];
  /** A second row, within the current tab of the first. */
  inner?: boolean;
}

/** Links to the sections of a page. A phone has room for five in the first row. */
export function Tabs({ label, tabs, inner }: Props): ReactNode {
  return (
    <nav className={inner ? "subsections" : "sections"} aria-label={label}>
      {tabs.map(({ href, label, isCurrent }) => (
        <Link key={href} href={href} aria-current={isCurrent && "page"}>
          {label}
        </Link>
      ))}
    </nav>
  );
}
