import { promisify } from "node:util";
import express, { type Express, type Request, type RequestHandler, type Response } from "express";
import { recordTokenUse } from "../accounts/api-tokens.ts";
import { Problem } from "../platform/problem.ts";
import { runAudited } from "./audited.ts";
import { authorize, type Caller, identify } from "./caller.ts";
import { handleErrors } from "./errors.ts";
import { EVENT_STREAM, streamEvents } from "./event-stream.ts";
import { createConcurrencyLimit, type LimitConcurrency, limitRate } from "./limits.ts";
import { openApiRoute } from "./openapi.ts";
import { securityHeaders, servePortal } from "./portal.ts";
import { type Route, type RouteInput, statusOf } from "./route.ts";
import { isRateLimited } from "./route-policy.ts";
import type { Services } from "./services.ts";

const MAX_BODY = "100kb";
const MAX_FILE = "1mb";
const LIVE_GAP_MS = 100;
/** No change is published when a token expires, so it is polled. */
const RECHECK_MS = 20_000;

const readJson = promisify(express.json({ limit: MAX_BODY }));
const readFile = promisify(express.raw({ limit: MAX_FILE, type: () => true }));

export function createApi(services: Services, routes: Route[]): Express {
  const app = express().disable("x-powered-by").disable("etag").use(securityHeaders(services));
  app.use("/api", (_request, response, next) => {
    response.set("cache-control", "no-store");
    next();
  });
  const limitConcurrency = createConcurrencyLimit(services);
  for (const route of [...routes, openApiRoute(routes)]) {
    app[route.method](route.path.replace(/\{(\w+)\}/g, ":$1"), handler(services, route, limitConcurrency));
  }
  return app.use("/api", noSuchRoute).use(servePortal(), noSuchRoute).use(handleErrors(services.logger));
}

function noSuchRoute({ method, baseUrl, path }: Request): never {
  throw new Problem("notFound", "unknownRoute", `There is no ${method} ${baseUrl}${path}.`);
}

function handler(services: Services, route: Route, limitConcurrency: LimitConcurrency): RequestHandler {
  return async (request, response) => {
    const isLive = route.changesWith && request.accepts(["json", EVENT_STREAM]) === EVENT_STREAM;
    if (!isLive && !route.produces) {
      const observe = services.metrics.requestSeconds.startTimer({ method: route.method, route: route.path });
      response.once("finish", () => observe({ status: response.statusCode }));
    }
    const caller = await identify(services, request);
    if (isRateLimited(route)) await limitRate(services, caller, response);
    if (caller.apiToken) await recordTokenUse(services, caller.apiToken);
    if (isLive || route.produces) {
      limitConcurrency(isLive || route.produces?.includes(EVENT_STREAM) ? "streams" : "exports", caller, response);
      endWithToken(services, caller, response);
    }
    if (isLive) return streamReplies(services, route, response);

    const reply = await runAudited(services, { route, caller, request }, () =>
      checkRequest(services, route, caller, response),
    );
    if (!route.produces) response.status(statusOf(route, reply)).json(reply);
  };
}

/** Checks that the caller may use the route, and reads their input. */
async function checkRequest(
  services: Services,
  route: Route,
  identified: Caller,
  response: Response,
): Promise<RouteInput> {
  const request = response.req;
  if (route.body) await readJson(request, response);
  const caller = await authorize(services, identified, route);
  const mediaType = route.body ? "application/json" : route.consumes;
  const mediaTypes = mediaType ? [mediaType, ...(route.alsoConsumes ?? [])] : [];
  if (mediaType && request.is(mediaTypes) === false) {
    const expected = `${route.body ? "JSON" : "the file"}, with Content-Type: ${mediaTypes.join(" or ")}`;
    throw new Problem("invalid", "invalidRequest", `The body must be ${expected}.`);
  }
  if (route.consumes) await readFile(request, response);
  return {
    caller,
    params: route.params?.parse(request.params),
    query: route.query?.parse(request.query),
    body: route.body?.parse(request.body ?? {}),
    response,
  };
}

/** Sends the reply again whenever it changes. The caller's access is checked each time. */
function streamReplies(services: Services, route: Route, response: Response): Promise<void> {
  const params = route.params?.parse(response.req.params);
  let last: string | undefined;
  return streamEvents(response, services.changes, {
    gapMs: LIVE_GAP_MS,
    matches: (change) => route.changesWith?.(change, params) ?? false,
    next: async () => {
      const before = last;
      const input = await checkRequest(services, route, await identify(services, response.req), response);
      last = JSON.stringify(await route.handle(services, input));
      return last === before ? undefined : last;
    },
  });
}

/** Ends a stream or a download once the API token that opened it is revoked, on any node, or expires. */
function endWithToken(services: Services, { apiToken }: Caller, response: Response): void {
  if (!apiToken || response.destroyed) return;

  async function check(): Promise<void> {
    const now = await identify(services, response.req).catch(() => undefined);
    if (now?.apiToken) return;
    // A download that ended cleanly would look like a complete file.
    if (response.getHeader("content-type") === EVENT_STREAM) response.end();
    else response.destroy();
  }

  const unsubscribe = services.changes.subscribe(
    (change) => change.type === "account" && change.address === apiToken.address && void check(),
    check,
  );
  const timer = setInterval(check, RECHECK_MS);
  response.once("close", () => {
    unsubscribe();
    clearInterval(timer);
  });
}
