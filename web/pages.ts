import {
  Activity,
  Braces,
  Building2,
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
  /** Who may open it: one of these roles, or anybody if null. Everyone who has signed in is a `driver`. */
  roles?: Role[] | null;
  /** Its entry in the area's navigation. The first is the area's home. It is lit below its path, and below `also`. */
  nav?: { label: string; icon: LucideIcon; also?: string[] };
  /** Not for an owner's staff. */
  ownerOnly?: boolean;
  component: ComponentType;
}

type PageInArea = Omit<PageEntry, "area">;

export const AREAS: Area[] = [
  { id: "driver", label: "Drive" },
  { id: "owner", label: "Host" },
  { id: "operator", label: "Operate", roles: ["operator", "registrar"] },
];

/** Gives each page its area, and these roles unless it names its own. */
function inArea(area: Area["id"], roles: Role[], pages: PageInArea[]): PageEntry[] {
  return pages.map((page) => ({ area, roles, ...page }));
}

const DRIVER_PAGES: PageInArea[] = [
  {
    path: "/",
    roles: null,
    nav: { label: "Charge", icon: Zap, also: ["/stations", "/sessions"] },
    component: lazy(() => import("./driver/stations-page.tsx")),
  },
  { path: "/stations/:id", roles: null, component: lazy(() => import("./driver/station-page.tsx")) },
  { path: "/sessions/:id", roles: null, component: lazy(() => import("./driver/session-page.tsx")) },
  { path: "/sessions/:id/receipt", roles: null, component: lazy(() => import("./driver/expense-page.tsx")) },
  { path: "/help", roles: null, component: lazy(() => import("./support/help-page.tsx")) },
  {
    path: "/vehicles",
    nav: { label: "Vehicles", icon: Car },
    component: lazy(() => import("./vehicles/vehicles-page.tsx")),
  },
  { path: "/vehicles/:id", component: lazy(() => import("./vehicles/charging/page.tsx")) },
  { path: "/vehicles/:id/settings", component: lazy(() => import("./vehicles/settings-page.tsx")) },
  {
    path: "/history",
    nav: { label: "History", icon: ReceiptText },
    component: lazy(() => import("./driver/history-page.tsx")),
  },
  {
    path: "/wallet",
    nav: { label: "Wallet", icon: WalletMinimal },
    component: lazy(() => import("./driver/wallet-page.tsx")),
  },
  {
    path: "/cards",
    nav: { label: "Cards", icon: CreditCard },
    component: lazy(() => import("./driver/cards-page.tsx")),
  },
  { path: "/recover", roles: null, component: lazy(() => import("./recover/recover-page.tsx")) },
  { path: "/profile", component: lazy(() => import("./account/profile-page.tsx")) },
];

/** Open to any wallet, as that is how it gets its first station. */
const OWNER_PAGES: PageInArea[] = [
  {
    path: "/owner",
    nav: { label: "Dashboard", icon: LayoutDashboard },
    component: lazy(() => import("./owner/dashboard-page.tsx")),
  },
  {
    path: "/owner/stations",
    nav: { label: "Stations", icon: PlugZap, also: ["/owner/add", "/owner/bulk-runs", "/owner/audit-log"] },
    component: lazy(() => import("./owner/stations-page.tsx")),
  },
  {
    path: "/owner/locations",
    nav: { label: "Locations", icon: MapPin },
    component: lazy(() => import("./owner/locations/page.tsx")),
  },
  {
    path: "/owner/sessions",
    nav: { label: "Sessions", icon: ReceiptText },
    component: lazy(() => import("./owner/sessions-page.tsx")),
  },
  { path: "/owner/sessions/:id", component: lazy(() => import("./owner/session-page.tsx")) },
  {
    path: "/owner/business",
    ownerOnly: true,
    nav: { label: "Business", icon: Building2 },
    component: lazy(() => import("./owner/business/page.tsx")),
  },
  { path: "/owner/stations/:id/:tab?", component: lazy(() => import("./owner/station/page.tsx")) },
  { path: "/owner/bulk-runs", component: lazy(() => import("./owner/bulk/runs-page.tsx")) },
  { path: "/owner/bulk-runs/:id", component: lazy(() => import("./owner/bulk/run-page.tsx")) },
  { path: "/owner/add", ownerOnly: true, component: lazy(() => import("./owner/add/ask-page.tsx")) },
  { path: "/owner/add/:id", ownerOnly: true, component: lazy(() => import("./owner/add/request-page.tsx")) },
  { path: "/owner/audit-log", ownerOnly: true, component: lazy(() => import("./audit/page.tsx")) },
  // For integrators
  {
    path: "/developers",
    nav: { label: "API", icon: Braces },
    component: lazy(() => import("./developers/tokens-page.tsx")),
  },
  { path: "/developers/webhooks", component: lazy(() => import("./developers/webhooks/list-page.tsx")) },
  { path: "/developers/webhooks/:id", component: lazy(() => import("./developers/webhooks/webhook-page.tsx")) },
  { path: "/developers/reference", roles: null, component: lazy(() => import("./developers/reference-page.tsx")) },
];

const OPERATOR_PAGES: PageInArea[] = [
  {
    path: "/operator",
    nav: { label: "Overview", icon: Activity },
    component: lazy(() => import("./operator/overview-page.tsx")),
  },
  { path: "/operator/audit-log", component: lazy(() => import("./audit/page.tsx")) },
  { path: "/operator/support", component: lazy(() => import("./operator/support-page.tsx")) },
  { path: "/operator/flags", component: lazy(() => import("./operator/flags-page.tsx")) },
  {
    path: "/operator/review",
    nav: { label: "Review", icon: Scale },
    component: lazy(() => import("./operator/review-page.tsx")),
  },
  { path: "/operator/review/:id", component: lazy(() => import("./operator/session-page.tsx")) },
  {
    path: "/operator/sessions",
    nav: { label: "Sessions", icon: ReceiptText },
    component: lazy(() => import("./operator/sessions-page.tsx")),
  },
  { path: "/operator/sessions/:id", component: lazy(() => import("./operator/session-page.tsx")) },
  {
    path: "/operator/unbilled",
    nav: { label: "Unbilled", icon: ZapOff },
    component: lazy(() => import("./operator/unbilled-page.tsx")),
  },
  {
    path: "/operator/admissions",
    roles: ["registrar", "operator"],
    nav: { label: "Admissions", icon: Stamp },
    component: lazy(() => import("./operator/admissions-page.tsx")),
  },
];

export const PAGES = [
  ...inArea("driver", ["driver"], DRIVER_PAGES),
  ...inArea("owner", ["driver"], OWNER_PAGES),
  ...inArea("operator", ["operator"], OPERATOR_PAGES),
];
