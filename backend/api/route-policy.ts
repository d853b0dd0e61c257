import type { Scope, ScopeArea } from "../domain/access/scopes.ts";
import { type Standing, standingForCommand } from "../domain/access/staff.ts";

/* What follows from a route's method and path, so that no route has to declare it or can forget to. */

/** `anyone` and `token` leave further checks to the handler, which knows who owns the resource. */
export type Access = "anyone" | "token" | "wallet" | "registrar" | "operator";

export type Method = "get" | "post" | "put" | "patch" | "delete";

export interface Endpoint {
  method: Method;
  /** With parameters in braces. */
  path: string;
  access: Access;
  /** A POST that only reads, and changes nothing. Like a GET, it stays out of the audit log. */
  readOnly?: boolean;
}

/** These show only changes and flags, which a token of any scope needs. */
const FOR_ANY_TOKEN = ["/api/events", "/api/flags"];

function areaOf({ path, access }: Endpoint): ScopeArea | undefined {
  const segments = path.split("/");
  if (access === "operator" || access === "registrar") return "admin";
  if (segments.includes("webhooks")) return "webhooks";
  return (["customer", "owner", "admin", "profile"] as const).find((area) => area === segments[2]);
}

/** What an API token needs to act for its wallet here. Outside the areas, as in making tokens, no scope is enough. */
export function scopeOf(route: Endpoint): Scope | "any" | "never" {
  if (FOR_ANY_TOKEN.includes(route.path)) return "any";
  const area = areaOf(route);
  return area ? `${area}:${route.method === "get" ? "read" : "write"}` : "never";
}

/** The audit log shows what the owner's wallet did outside their stations too. */
const READS_FOR_OWNER_ALONE = /^\/api\/owner\/(staff|audit-log|admissions)/;
const CHANGES_FOR_STAFF = /^\/api\/owner\/(locations|bulk-runs)|\/(alerts\/\{alertId\}\/clear|comments)$/;

/** Who may use one of the owner's routes. A change is the owner's alone unless it is named here. */
export function standingFor({ method, path }: Endpoint): Standing | undefined {
  if (!path.startsWith("/api/owner/")) return undefined;
  const command = /\/commands\/(.+)/.exec(path)?.[1];
  if (command) return standingForCommand(command);
  if (method === "get") return READS_FOR_OWNER_ALONE.test(path) ? "owner" : "view";
  return CHANGES_FOR_STAFF.test(path) ? "operate" : "owner";
}

export function isChange({ method, readOnly }: Endpoint): boolean {
  return method !== "get" && !readOnly;
}

/** Whether it goes into the audit log whoever calls it. An operator's changes on other routes do too. */
export function isPrivileged(route: Endpoint): boolean {
  const area = areaOf(route);
  const isDriverRoute = area === "customer" || area === "profile" || /^\/api\/(auth|push)/.test(route.path);
  return isChange(route) && route.access !== "anyone" && !isDriverRoute;
}

export function isRateLimited({ path }: Endpoint): boolean {
  return path !== "/api/health";
}

/** For example `patchOwnerStationsById`. */
export function operationId({ method, path }: Pick<Endpoint, "method" | "path">): string {
  const words = path.replace(/\{(\w+)\}/g, "by/$1").match(/[a-z\d]+/gi) ?? [];
  return [method, ...words.slice(1).map((word) => word.charAt(0).toUpperCase() + word.slice(1))].join("");
}
