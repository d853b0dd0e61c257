import type { Route } from "../route.ts";
import { adminSessionRoutes } from "./admin/sessions.ts";
import { adminSolvencyRoute } from "./admin/solvency.ts";
import { authRoutes } from "./auth.ts";
import { customerAccountRoutes } from "./customer/accounts.ts";
import { customerSessionRoutes } from "./customer/sessions.ts";
import { customerStationRoutes } from "./customer/stations.ts";
import { networkRoutes } from "./network.ts";
import { ownerStationRoutes } from "./owner/stations.ts";

export const ROUTES: Route[] = [
  ...networkRoutes,
  ...authRoutes,
  ...customerStationRoutes,
  ...customerSessionRoutes,
  ...customerAccountRoutes,
  ...ownerStationRoutes,
  ...adminSessionRoutes,
  adminSolvencyRoute,
];
