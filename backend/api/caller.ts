import type { Request } from "express";
import { type Address, getAddress, isAddress } from "viem";
import { API_TOKEN_PREFIX, scopesOf } from "../accounts/api-tokens.ts";
import { isRegistrar } from "../accounts/roles.ts";
import { covers, type Scope } from "../domain/access/scopes.ts";
import { allows, OWNER_HEADER, type Standing } from "../domain/access/staff.ts";
import { Problem } from "../platform/problem.ts";
import { hashSecret } from "../platform/secrets.ts";
import { type ApiToken, findUsableToken } from "../store/accounts/api-tokens.ts";
import type { Credential } from "../store/accounts/audit.ts";
import { findLoginAddress, isSessionToken } from "../store/accounts/logins.ts";
import { findStaffMember, type StaffMember } from "../store/accounts/staff.ts";
import type { Db } from "../store/schema.ts";
import { readLoginCookie } from "./login-cookie.ts";
import type { Endpoint } from "./route-policy.ts";
import { scopeOf, standingFor } from "./route-policy.ts";
import type { Services } from "./services.ts";

export interface Caller {
  isOperator: boolean;
  /** The wallet that has signed in, or whose API token this is. */
  address?: Address;
  /** The hash of the bearer token, whether or not it is valid. */
  tokenHash?: string;
  /** The kind of token, if it is valid. An anonymous caller has none. */
  credential?: Credential;
  apiToken?: ApiToken;
  /** It looks like an API token, but is unknown, revoked or expired. */
  hasInvalidApiToken?: boolean;
  /** The text of the header that names an owner to act for. */
  forOwner?: string;
  /** Set once the caller is authorized to act for an owner. `address` is then the owner's. */
  staff?: StaffMember;
}

export async function identify(services: Services, request: Request): Promise<Caller> {
  return { ...(await identifyToken(services, request)), forOwner: request.get(OWNER_HEADER) };
}

async function identifyToken(services: Services, request: Request): Promise<Caller> {
  const { store, operatorTokenHash, operators, origins } = services;
  const bearer = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  const token = bearer ?? readLoginCookie(request, origins);
  if (!token) return { isOperator: false };
  const tokenHash = hashSecret(token);
  if (bearer && tokenHash === operatorTokenHash) return { isOperator: true, tokenHash, credential: "operatorToken" };

  if (bearer?.startsWith(API_TOKEN_PREFIX)) {
    const apiToken = await findUsableToken(store.db, tokenHash, Date.now());
    if (!apiToken) return { isOperator: false, hasInvalidApiToken: true };
    const { address } = apiToken;
    return { isOperator: operators.includes(address), tokenHash, address, credential: "apiToken", apiToken };
  }
  const address = await findLoginAddress(store.db, tokenHash, Date.now());
  if (address) return { isOperator: operators.includes(address), tokenHash, address, credential: "signIn" };
  const isForSession = await isSessionToken(store.db, tokenHash);
  return isForSession ? { isOperator: false, tokenHash, credential: "sessionToken" } : { isOperator: false };
}

/** Throws if the caller may not use the route. Otherwise returns them with the rights that they have on it. */
export async function authorize({ store }: Services, identified: Caller, route: Endpoint): Promise<Caller> {
  if (identified.hasInvalidApiToken)
    throw new Problem("unauthenticated", "invalidToken", "This API token is unknown, revoked or expired.");
  const caller = identified.apiToken ? withinScopes(identified, identified.apiToken, route) : identified;
  const { access } = route;
  if (access === "token" && !caller.credential) throw accessDenied(caller);
  if (access === "wallet" && !caller.address) throw accessDenied(caller);
  if (access === "operator" && !caller.isOperator) throw accessDenied(caller);
  if (access === "registrar" && !caller.isOperator && !(await isRegistrar(store.db, walletOf(caller))))
    throw accessDenied(caller);
  const needed = standingFor(route);
  if (!needed || !caller.forOwner || caller.forOwner.toLowerCase() === caller.address?.toLowerCase()) return caller;
  const staff = await findEmployment(store.db, caller);
  if (!staff) throw new Problem("forbidden", "notStaff", "This wallet is not on that owner's staff.");
  const asStaff = { ...caller, address: staff.owner, isOperator: false, staff };
  requireStanding(asStaff, needed);
  return asStaff;
}

/** The caller's place on the staff of the owner whom they name, if they have accepted it. */
export async function findEmployment(db: Db, { address, forOwner = "" }: Caller): Promise<StaffMember | undefined> {
  if (!address || !isAddress(forOwner, { strict: false })) return undefined;
  const member = await findStaffMember(db, { owner: getAddress(forOwner), address });
  return member?.acceptedAtMs === null ? undefined : member;
}

export function requireStanding({ staff }: Caller, needed: Standing): void {
  if (!staff || allows(staff.role, needed)) return;
  const message =
    needed === "owner" ? "Only the owner can do this, not their staff." : "You may view, but not operate.";
  throw new Problem("forbidden", "beyondStaffRole", message);
}

function withinScopes(caller: Caller, token: ApiToken, route: Endpoint): Caller {
  const [needed, held] = [scopeOf(route), scopesOf(token)];
  if (needed === "any" || (needed !== "never" && covers(held, needed))) {
    // An operator's token reaches other people's data only if it has an admin scope too.
    const mayAdminister = covers(held, route.method === "get" ? "admin:read" : "admin:write");
    return { ...caller, isOperator: caller.isOperator && mayAdminister };
  }
  if (route.access === "anyone") return { isOperator: false, credential: "apiToken" };
  throw needed === "never"
    ? new Problem("forbidden", "signInNeeded", "No API token can do this. Sign in with the wallet.")
    : lacksScope(needed);
}

/** For what a reply holds from outside its route's own area. Only an API token can lack a scope. */
export function hasScope({ apiToken }: Caller, scope: Scope): boolean {
  return !apiToken || covers(scopesOf(apiToken), scope);
}

export function lacksScope(scope: Scope): Problem {
  return new Problem("forbidden", "insufficientScope", `This API token lacks the scope ${scope}.`);
}

/** 401 for an anonymous caller, and 403 for an authenticated one. */
export function accessDenied({ isOperator, address, credential }: Caller): Problem {
  return isOperator || address || credential
    ? new Problem("forbidden", "forbidden", "This is not yours to see or do.")
    : new Problem("unauthenticated", "unauthenticated", "Sign in, or send a valid bearer token.");
}

export function walletOf(caller: Caller): Address {
  if (!caller.address) throw accessDenied(caller);
  return caller.address;
}
