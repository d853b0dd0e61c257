import { UserRound } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Role } from "../../backend/accounts/roles.ts";
import { useProfile } from "../api/profile.ts";
import { shortHex } from "../format/quantities.ts";
import { useEmployer } from "../owner/staff/employer.ts";
import { AREAS, type Area, PAGES, type PageEntry } from "../pages.ts";

/** A side bar on a wide screen. On a phone, a bar at the top and tabs at the bottom. */
export function Navigation({ area, path }: { area: Area["id"]; path: string }): ReactNode {
  const me = useProfile().data;
  const isStaff = useEmployer() !== undefined;
  // Someone who has not signed in is shown what a sign-in would open.
  const held: Role[] = me?.roles ?? ["driver"];
  const admits = ({ roles }: Pick<PageEntry, "roles">): boolean => !roles || roles.some((role) => held.includes(role));
  const entriesOf = (id: Area["id"]): PageEntry[] =>
    PAGES.filter((page) => page.area === id && page.nav && admits(page) && !(isStaff && page.ownerOnly));
  const areas = AREAS.filter((each) => admits(each) && entriesOf(each.id).length > 0);
  const entries = entriesOf(areas.some(({ id }) => id === area) ? area : "driver");
  const current = entries
    .filter((entry) => [entry.path, ...(entry.nav?.also ?? [])].some((own) => `${path}/`.startsWith(`${own}/`)))
    .sort((a, b) => b.path.length - a.path.length)[0];

  return (
    <header className="navigation">
      <Link href="/" className="brand" aria-label="ChargeCoin">
        <img src="/icon.svg" alt="" width={30} height={30} />
        <span>ChargeCoin</span>
      </Link>
      <nav className="areas" aria-label="Parts of the portal">
        {areas.map(({ id, label }) => (
          <Link key={id} href={entriesOf(id)[0]?.path ?? "/"} aria-current={id === area}>
            {label}
          </Link>
        ))}
      </nav>
      <nav className="tabs" aria-label="Pages">
        {entries.map(
          (entry) =>
            entry.nav && (
              <Link key={entry.path} href={entry.path} aria-current={entry === current && "page"}>
                <entry.nav.icon />
                {entry.nav.label}
              </Link>
            ),
        )}
      </nav>
      <Link href="/profile" className="account">
        <UserRound />
        <span>{me ? (me.name ?? shortHex(me.address)) : "Sign in"}</span>
      </Link>
    </header>
  );
}
