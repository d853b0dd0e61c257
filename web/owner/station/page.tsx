import "../owner.css";
import { type ComponentType, lazy, type ReactNode, Suspense } from "react";
import { Redirect, useParams } from "wouter";
import { Page } from "../../ui/page.tsx";
import { Loaded, Loading } from "../../ui/states.tsx";
import { type TabLink, Tabs } from "../../ui/tabs.tsx";
import { useMay } from "../staff/employer.ts";
import { StationBadges } from "../station-table.tsx";
import { type StationProps, stationHref, useStation } from "../stations.ts";
import { Alerts } from "./alerts.tsx";
import { QrCodes } from "./qr-codes.tsx";

interface Tab {
  /** Below the station's address. */
  path: string;
  label: string;
  ownerOnly?: boolean;
  component: ComponentType<StationProps>;
}

/** A section opens at its first tab. */
const SECTIONS: { label: string; tabs: Tab[] }[] = [
  { label: "Overview", tabs: [{ path: "", label: "Overview", component: lazy(() => import("./overview.tsx")) }] },
  {
    label: "Tariff",
    tabs: [{ path: "tariff", label: "Tariff", ownerOnly: true, component: lazy(() => import("./tariff.tsx")) }],
  },
  { label: "Power", tabs: [{ path: "power", label: "Power", component: lazy(() => import("../power/tab.tsx")) }] },
  {
    label: "Charger",
    tabs: [
      { path: "control", label: "Control", component: lazy(() => import("./control.tsx")) },
      { path: "alerts", label: "Alerts", component: Alerts },
      {
        path: "configuration",
        label: "Configuration",
        ownerOnly: true,
        component: lazy(() => import("./configuration.tsx")),
      },
      { path: "display", label: "Display", component: lazy(() => import("./display.tsx")) },
      {
        path: "certificates",
        label: "Certificates",
        ownerOnly: true,
        component: lazy(() => import("../certificates/tab.tsx")),
      },
      { path: "messages", label: "Messages", component: lazy(() => import("./messages.tsx")) },
    ],
  },
  {
    label: "Setup",
    tabs: [
      { path: "connection", label: "Connection", ownerOnly: true, component: lazy(() => import("./connection.tsx")) },
      { path: "codes", label: "QR codes", component: QrCodes },
      { path: "settings", label: "Settings", ownerOnly: true, component: lazy(() => import("./settings.tsx")) },
    ],
  },
];

export default function StationPage(): ReactNode {
  const { id: encoded, tab: path = "" } = useParams<{ id: string; tab?: string }>();
  const id = decodeURIComponent(encoded);
  const query = useStation(id);
  const isOwner = useMay()("owner");
  const sections = SECTIONS.flatMap(({ label, tabs: all }) => {
    const tabs = all.filter(({ ownerOnly }) => isOwner || !ownerOnly);
    return tabs[0] ? { label, tabs, first: tabs[0] } : [];
  });
  const section = sections.find(({ tabs }) => tabs.some((each) => each.path === path));
  const tab = section?.tabs.find((each) => each.path === path);
  if (!section || !tab) return <Redirect replace href={stationHref(id)} />;
  const link = (label: string, to: Tab, isCurrent: boolean): TabLink => ({
    label,
    href: stationHref(id, to.path),
    isCurrent,
  });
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
            <Tabs label="This station" tabs={sections.map((each) => link(each.label, each.first, each === section))} />
            {section.tabs.length > 1 && (
              <Tabs
                inner
                label={section.label}
                tabs={section.tabs.map((each) => link(each.label, each, each === tab))}
              />
            )}
            <Suspense fallback={<Loading />}>
              <tab.component station={station} />
            </Suspense>
          </>
        )}
      </Loaded>
    </Page>
  );
}
