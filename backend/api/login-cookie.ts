import { parseCookie } from "cookie";
import type { CookieOptions, Request, Response } from "express";
import type { Login } from "../accounts/sign-in.ts";
import { Problem } from "../platform/problem.ts";

/** Under HTTPS the prefix keeps another subdomain from setting the cookie. */
function cookieFor(origins: string[]): { name: string; options: CookieOptions } {
  const secure = origins.every((origin) => origin.startsWith("https:"));
  return {
    name: secure ? "__Host-chargecoin" : "chargecoin",
    options: { secure, httpOnly: true, sameSite: "strict", path: "/" },
  };
}

export function setLoginCookie(response: Response, origins: string[], { token, expiresAtMs }: Login): void {
  const { name, options } = cookieFor(origins);
  response.cookie(name, token, { ...options, expires: new Date(expiresAtMs) });
}

export function clearLoginCookie(response: Response, origins: string[]): void {
  const { name, options } = cookieFor(origins);
  response.clearCookie(name, options);
}

/** The token in the portal's cookie. A browser adds that to any page's request, so only our own pages may act with it. */
export function readLoginCookie(request: Request, origins: string[]): string | undefined {
  const token = parseCookie(request.headers.cookie ?? "")[cookieFor(origins).name];
  if (!token || request.method === "GET" || request.method === "HEAD") return token;
  if (origins.includes(request.headers.origin ?? "")) return token;
  throw new Problem("forbidden", "foreignOrigin", `The sign-in cookie is good only for requests from ${origins[0]}.`);
}
