import type { Request } from "express";
import type { Address } from "viem";
import { Problem } from "../runtime/problem.ts";
import { hashSecret } from "../runtime/secrets.ts";
import { findLoginAddress } from "../store/logins.ts";
import type { Services } from "./services.ts";

export interface Caller {
  isOperator: boolean;
  /** The wallet that has signed in. */
  address?: Address;
  /** The hash of the bearer token, whatever it is good for. */
  tokenHash?: string;
}

/** `anyone` and `token` leave the rest to the route, which knows whose thing is asked for. */
export type Access = "anyone" | "token" | "wallet" | "operator";

export async function identify({ store, operatorTokenHash }: Services, request: Request): Promise<Caller> {
  const token = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (!token) return { isOperator: false };
  const tokenHash = hashSecret(token);
  if (tokenHash === operatorTokenHash) return { isOperator: true, tokenHash };
  return { isOperator: false, tokenHash, address: await findLoginAddress(store.db, tokenHash, Date.now()) };
}

export function requireAccess(caller: Caller, access: Access): void {
  if (access === "token" && !caller.tokenHash) throw refusal(caller);
  if (access === "wallet" && !caller.address) throw refusal(caller);
  if (access === "operator" && !caller.isOperator) throw refusal(caller);
}

/** 401 for someone whom we do not know, and 403 for someone whom we do. */
export function refusal({ isOperator, address }: Caller): Problem {
  return isOperator || address
    ? new Problem("forbidden", "forbidden", "This is not yours to see or do.")
    : new Problem("unauthenticated", "unauthenticated", "This needs a valid bearer token.");
}

export function walletOf(caller: Caller): Address {
  if (!caller.address) throw refusal(caller);
  return caller.address;
}
