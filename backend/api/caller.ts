import type { Request } from "express";
import type { Address } from "viem";
import { isRegistrar } from "../accounts/roles.ts";
import { Problem } from "../runtime/problem.ts";
import { hashSecret } from "../runtime/secrets.ts";
import { findLoginAddress } from "../store/logins.ts";
import { readLoginCookie } from "./login-cookie.ts";
import type { Services } from "./services.ts";

export interface Caller {
  isOperator: boolean;
  /** The wallet that has signed in. */
  address?: Address;
  /** The hash of the bearer token, whatever it is good for. */
  tokenHash?: string;
}

/** `anyone` and `token` leave the rest to the route, which knows whose thing is asked for. */
export type Access = "anyone" | "token" | "wallet" | "registrar" | "operator";

export async function identify(services: Services, request: Request): Promise<Caller> {
  const { store, operatorTokenHash, operators, origins } = services;
  const bearer = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  const token = bearer ?? readLoginCookie(request, origins);
  if (!token) return { isOperator: false };
  const tokenHash = hashSecret(token);
  if (bearer && tokenHash === operatorTokenHash) return { isOperator: true, tokenHash };
  const address = await findLoginAddress(store.db, tokenHash, Date.now());
  return { isOperator: address !== undefined && operators.includes(address), tokenHash, address };
}

export async function requireAccess({ store }: Services, caller: Caller, access: Access): Promise<void> {
  if (access === "token" && !caller.tokenHash) throw refusal(caller);
  if (access === "wallet" && !caller.address) throw refusal(caller);
  if (access === "operator" && !caller.isOperator) throw refusal(caller);
  if (access === "registrar" && !caller.isOperator && !(await isRegistrar(store.db, walletOf(caller))))
    throw refusal(caller);
}

/** 401 for someone whom we do not know, and 403 for someone whom we do. */
export function refusal({ isOperator, address }: Caller): Problem {
  return isOperator || address
    ? new Problem("forbidden", "forbidden", "This is not yours to see or do.")
    : new Problem("unauthenticated", "unauthenticated", "Sign in, or send a valid bearer token.");
}

export function walletOf(caller: Caller): Address {
  if (!caller.address) throw refusal(caller);
  return caller.address;
}
