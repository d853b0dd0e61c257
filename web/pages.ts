import {
  Activity,
  Braces,
  Car,
  CreditCard,
  LayoutDashboard,
  type LucideIcon,
  MapPin,
  PlugZap,
  ReceiptText,
  Scale,
  Stamp,
  WalletMinimal,
  Zap,
  ZapOff,
} from "lucide-react";
import { type ComponentType, lazy } from "react";
import type { Role } from "../backend/accounts/roles.ts";

/** A part of the portal, with a navigation of its own. */
export interface Area {
  id: "driver" | "owner" | "operator";
  label: string;
  /** Its link is offered to whoever holds one of these, or to everybody. */
  roles?: Role[];
}

export interface PageEntry {
  /** With parameters after colons. The first entry that matches is shown. */
  path: string;
  area: Area["id"];
  /** Who may open it: one of these roles, or anybody. Everyone who has signed in is a `driver`. */
  roles?: Role[];
  /** Its entry in the area's navigation. The first is the area's home. It is lit below its path, and below `also`. */
  nav?: { label: string; icon: LucideIcon; also?: string[] };
  component: ComponentType;
}

export const AREAS: Area[] = [
  { id: "driver", label: "Drive" },
  { id: "owner", label: "Host" },
  { id: "operator", label: "Operate", roles: ["operator", "registrar"] },
];

export const PAGES: PageEntry[] = [
  // Driver
  {
    path: "/",
    area: "driver",
    nav: { label: "Charge", icon: Zap, also: ["/stations", "/sessions"] },
    component: lazy(() => import("./driver/stations-page.tsx")),
  },
  { path: "/stations/:id", area: "driver", component: lazy(() => import("./driver/station-page.tsx")) },
  { path: "/sessions/:id", area: "driver", component: lazy(() => import("./driver/session-page.tsx")) },
  {
    path: "/vehicles",
    area: "driver",
    roles: ["driver"],
    nav: { label: "Vehicles", icon: Car },
    component: lazy(() => import("./vehicles/vehicles-page.tsx")),
  },
  {
    path: "/vehicles/:id",
    area: "driver",
    roles: ["driver"],
    component: lazy(() => import("./vehicles/charging/page.tsx")),
  },
  {
    path: "/vehicles/:id/settings",
    area: "driver",
    roles: ["driver"],
    component: lazy(() => import("./vehicles/settings-page.tsx")),
  },
  {
    path: "/history",
    area: "driver",
    roles: ["driver"],
    nav: { label: "History", icon: ReceiptText },
    component: lazy(() => import("./driver/history-page.tsx")),
  },
  {
    path: "/wallet",
    area: "driver",
    roles: ["driver"],
    nav: { label: "Wallet", icon: WalletMinimal },
    component: lazy(() => import("./driver/wallet-page.tsx")),
  },
  {
    path: "/cards",
    area: "driver",
    roles: ["driver"],
    nav: { label: "Cards", icon: CreditCard },
    component: lazy(() => import("./driver/cards-page.tsx")),
  },
  { path: "/recover", area: "driver", component: lazy(() => import("./recover/recover-page.tsx")) },
  {
    path: "/profile",
    area: "driver",
    roles: ["driver"],
    component: lazy(() => import("./account/profile-page.tsx")),
  },

  // Station owner. Open to any wallet, as that is how it gets its first station.
  {
    path: "/owner",
    area: "owner",
    roles: ["driver"],
    nav: { label: "Dashboard", icon: LayoutDashboard },
    component: lazy(() => import("./owner/dashboard-page.tsx")),
  },
  {
    path: "/owner/stations",
    area: "owner",
    roles: ["driver"],
    nav: { label: "Stations", icon: PlugZap, also: ["/owner/add", "/owner/bulk-runs", "/owner/audit-log"] },
    component: lazy(() => import("./owner/stations-page.tsx")),
  },
  {
    path: "/owner/locations",
    area: "owner",
    roles: ["driver"],
    nav: { label: "Locations", icon: MapPin },
    component: lazy(() => import("./owner/locations/page.tsx")),
  },
  {
    path: "/owner/sessions",
    area: "owner",
    roles: ["driver"],
    nav: { label: "Sessions", icon: ReceiptText },
    component: lazy(() => import("./owner/sessions-page.tsx")),
  },
  {
    path: "/owner/stations/:id/:tab?",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/station/page.tsx")),
  },
  {
    path: "/owner/bulk-runs",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/bulk/runs-page.tsx")),
  },
  {
    path: "/owner/bulk-runs/:id",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/bulk/run-page.tsx")),
  },
  {
    path: "/owner/add",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/add/ask-page.tsx")),
  },
  {
    path: "/owner/add/:id",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/add/request-page.tsx")),
  },
  {
    path: "/owner/audit-log",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./owner/audit-page.tsx")),
  },

  // Integrator
  {
    path: "/developers",
    area: "owner",
    roles: ["driver"],
    nav: { label: "API", icon: Braces },
    component: lazy(() => import("./developers/tokens-page.tsx")),
  },
  {
    path: "/developers/webhooks",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./developers/webhooks/list-page.tsx")),
  },
  {
    path: "/developers/webhooks/:id",
    area: "owner",
    roles: ["driver"],
    component: lazy(() => import("./developers/webhooks/webhook-page.tsx")),
  },
  {
    path: "/developers/reference",
    area: "owner",
    component: lazy(() => import("./developers/reference-page.tsx")),
  },

  // Operator
  {
    path: "/operator",
    area: "operator",
    roles: ["operator"],
    nav: { label: "Overview", icon: Activity },
    component: lazy(() => import("./operator/overview-page.tsx")),
  },
  {
    path: "/operator/audit-log",
    area: "operator",
    roles: ["operator"],
    component: lazy(() => import("./operator/audit-page.tsx")),
  },
  {
    path: "/operator/flags",
    area: "operator",
    roles: ["operator"],
    component: lazy(() => import("./operator/flags-page.tsx")),
  },
  {
    path: "/operator/review",
    area: "operator",
    roles: ["operator"],
    nav: { label: "Review", icon: Scale },
    component: lazy(() => import("./operator/review-page.tsx")),
  },
  {
    path: "/operator/review/:id",
    area: "operator",
    roles: ["operator"],
    component: lazy(() => import("./operator/session-page.tsx")),
  },
  {
    path: "/operator/sessions",
    area: "operator",
    roles: ["operator"],
    nav: { label: "Sessions", icon: ReceiptText },
    component: lazy(() => import("./operator/sessions-page.tsx")),
  },
  {
    path: "/operator/sessions/:id",
    area: "operator",
    roles: ["operator"],
    component: lazy(() => import("./operator/session-page.tsx")),
  },
  {
    path: "/operator/unbilled",
    area: "operator",
    roles: ["operator"],
    nav: { label: "Unbilled", icon: ZapOff },
    component: lazy(() => import("./operator/unbilled-page.tsx")),
  },
  {
    path: "/operator/admissions",
    area: "operator",
    roles: ["registrar", "operator"],
    nav: { label: "Admissions", icon: Stamp },
    component: lazy(() => import("./operator/admissions-page.tsx")),
  },
];
