import type { Scope, ScopeArea } from "../domain/access/scopes.ts";
import type { Route } from "./route.ts";

/* What follows from a route's method and path, so that no route has to say it and none can forget to. */

/** These tell only of changes and flags, which a token of any scope needs. */
const FOR_ANY_TOKEN = ["/api/events", "/api/flags"];

function areaOf({ path, access }: Route): ScopeArea | undefined {
  const segments = path.split("/");
  if (access === "operator" || access === "registrar") return "admin";
  if (segments.includes("webhooks")) return "webhooks";
  return (["customer", "owner", "admin", "profile"] as const).find((area) => area === segments[2]);
}

/** What an API token needs to act for its wallet here. Outside the areas, as in making tokens, no scope is enough. */
export function scopeOf(route: Route): Scope | "any" | "never" {
  if (FOR_ANY_TOKEN.includes(route.path)) return "any";
  const area = areaOf(route);
  return area ? `${area}:${route.method === "get" ? "read" : "write"}` : "never";
}

export function isChange({ method, readOnly }: Route): boolean {
  return method !== "get" && !readOnly;
}

/** Whether it goes into the audit log whoever calls it. What an operator changes elsewhere does too. */
export function isPrivileged(route: Route): boolean {
  const area = areaOf(route);
  const isDrivers = area === "customer" || area === "profile" || route.path.startsWith("/api/auth/");
  return isChange(route) && route.access !== "anyone" && !isDrivers;
}

export function isRateLimited({ path }: Route): boolean {
  return path !== "/api/health";
}

/** As `patchOwnerStationsById`. */
export function operationId({ method, path }: Pick<Route, "method" | "path">): string {
  const words = path.replace(/\{(\w+)\}/g, "by/$1").match(/[a-z\d]+/gi) ?? [];
  return [method, ...words.slice(1).map((word) => word.charAt(0).toUpperCase() + word.slice(1))].join("");
}
