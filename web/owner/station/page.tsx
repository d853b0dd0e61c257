import "../owner.css";
import { type ComponentType, lazy, type ReactNode, Suspense, useEffect, useRef } from "react";
import { Link, Redirect, useParams } from "wouter";
import { Page } from "../../ui/page.tsx";
import { Loaded, Loading } from "../../ui/states.tsx";
import { StationBadges } from "../station-table.tsx";
import { type StationProps, stationHref, useStation } from "../stations.ts";
import { QrCodes } from "./qr-codes.tsx";

/** Each has an address of its own below the station's. */
const TABS: { path: string; label: string; component: ComponentType<StationProps> }[] = [
  { path: "", label: "Overview", component: lazy(() => import("./overview.tsx")) },
  { path: "control", label: "Control", component: lazy(() => import("./control.tsx")) },
  { path: "configuration", label: "Configuration", component: lazy(() => import("./configuration.tsx")) },
  { path: "display", label: "Display", component: lazy(() => import("./display.tsx")) },
  { path: "tariff", label: "Tariff", component: lazy(() => import("./tariff.tsx")) },
  { path: "power", label: "Power", component: lazy(() => import("../power/tab.tsx")) },
  { path: "connection", label: "Connection", component: lazy(() => import("./connection.tsx")) },
  { path: "certificates", label: "Certificates", component: lazy(() => import("../certificates/tab.tsx")) },
  { path: "messages", label: "Messages", component: lazy(() => import("./messages.tsx")) },
  { path: "codes", label: "QR codes", component: QrCodes },
  { path: "settings", label: "Settings", component: lazy(() => import("./settings.tsx")) },
];

export default function StationPage(): ReactNode {
  const { id: encoded, tab: path = "" } = useParams<{ id: string; tab?: string }>();
  const id = decodeURIComponent(encoded);
  const query = useStation(id);
  const tab = TABS.find((each) => each.path === path);
  if (!tab) return <Redirect replace href={stationHref(id)} />;
  return (
    <Page
      title={query.data?.name ?? id}
      description={query.data?.name !== id && query.data?.id}
      back={{ href: "/owner/stations", label: "Stations" }}
      actions={query.data && <StationBadges station={query.data} />}
    >
      <Loaded query={query}>
        {(station) => (
          <>
            <Tabs id={id} current={path} />
            <Suspense fallback={<Loading />}>
              <tab.component station={station} />
            </Suspense>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Tabs({ id, current }: { id: string; current: string }): ReactNode {
  const lit = useRef<HTMLAnchorElement>(null);
  useEffect(() => void lit.current?.scrollIntoView({ block: "nearest", inline: "center" }), []);
  return (
    <nav className="sections" aria-label="This station">
      {TABS.map(({ path, label }) => (
        <Link
          key={path}
          href={stationHref(id, path)}
          ref={path === current ? lit : undefined}
          aria-current={path === current && "page"}
        >
          {label}
        </Link>
      ))}
    </nav>
  );
}
