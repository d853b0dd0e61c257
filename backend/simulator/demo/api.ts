import type { RouteTable } from "../../sdk/route-types.ts";
import type { demoRoutes } from "../demo-routes.ts";
import type { visitorRoutes } from "./visitor-routes.ts";

/** The types of the routes that only the demo has, for `createCall`. */
export type DemoApi = RouteTable<ReturnType<typeof demoRoutes | typeof visitorRoutes>>;
