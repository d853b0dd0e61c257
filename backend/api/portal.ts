import { existsSync } from "node:fs";
import { join } from "node:path";
import compression from "compression";
import express, { type RequestHandler, Router } from "express";
import helmet from "helmet";
import { Problem } from "../platform/problem.ts";
import { portalFolder } from "./portal-folder.ts";
import type { Services } from "./services.ts";

/** WalletConnect's relay, and the services that go with it. */
const WALLETCONNECT = ["walletconnect.org", "walletconnect.com"];

/** Serves the built portal. Any path without a file is one of its pages. */
export function servePortal(): Router {
  const build = portalFolder();
  return Router()
    .use(compression())
    .use("/assets", express.static(join(build, "assets"), { immutable: true, maxAge: "1y", redirect: false }))
    .use(express.static(build, { index: false, redirect: false }))
    .get(/^\/(?!assets\/|ocpp\/)/, (_request, response) => {
      if (!existsSync(join(build, "index.html")))
        throw new Problem("notFound", "portalNotBuilt", "The portal has not been built. Run `npm run build:web`.");
      response.set("cache-control", "no-cache").sendFile("index.html", { root: build });
    });
}

/** A page may run only our own scripts, and talk only to us and to the chain. */
export function securityHeaders({ origins, portal }: Services): RequestHandler {
  const hosts = (scheme: string): string[] =>
    portal.walletConnectProjectId ? WALLETCONNECT.map((host) => `${scheme}://*.${host}`) : [];
  const self = "'self'";
  return helmet({
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        scriptSrc: [self],
        styleSrc: [self],
        imgSrc: [self, "data:", "blob:"],
        fontSrc: [self],
        connectSrc: [
          self,
          ...(portal.rpcUrl ? [new URL(portal.rpcUrl).origin] : []),
          ...hosts("https"),
          ...hosts("wss"),
        ],
        frameSrc: portal.walletConnectProjectId ? hosts("https") : ["'none'"],
        manifestSrc: [self],
        baseUri: ["'none'"],
        formAction: [self],
        frameAncestors: ["'none'"],
      },
    },
    // Some wallets sign in a window of their own.
    crossOriginOpenerPolicy: { policy: "same-origin-allow-popups" },
    // Under `no-referrer` a browser may send `Origin: null`, and the cookie would be refused.
    referrerPolicy: { policy: "same-origin" },
    strictTransportSecurity: origins[0]?.startsWith("https:") ? { includeSubDomains: false } : false,
  });
}
