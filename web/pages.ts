import { type LucideIcon, UserRound } from "lucide-react";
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
    path: "/profile",
    area: "driver",
    roles: ["driver"],
    nav: { label: "Profile", icon: UserRound },
    component: lazy(() => import("./account/profile-page.tsx")),
  },

  // Station owner

  // Operator
];
