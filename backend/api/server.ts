import express, { type Express, type Request, type RequestHandler, type Response } from "express";
import { Problem } from "../runtime/problem.ts";
import { identify, requireAccess } from "./caller.ts";
import { answerErrors } from "./errors.ts";
import { EVENT_STREAM, streamEvents } from "./event-stream.ts";
import { openApiRoute } from "./openapi.ts";
import { securityHeaders, servePortal } from "./portal.ts";
import type { Route } from "./route.ts";
import type { Services } from "./services.ts";

const MAX_BODY = "100kb";
const LIVE_GAP_MS = 100;

export function createApi(services: Services, routes: Route[]): Express {
  const app = express().disable("x-powered-by").disable("etag").use(securityHeaders(services));
  app.use("/api", express.json({ limit: MAX_BODY }), (_request, response, next) => {
    response.set("cache-control", "no-store");
    next();
  });
  for (const route of [...routes, openApiRoute(routes)]) {
    app[route.method](route.path.replace(/\{(\w+)\}/g, ":$1"), handler(services, route));
  }
  return app.use("/api", noSuchRoute).use(servePortal(), noSuchRoute).use(answerErrors(services.logger));
}

function noSuchRoute({ method, baseUrl, path }: Request): never {
  throw new Problem("notFound", "unknownRoute", `There is no ${method} ${baseUrl}${path}.`);
}

function handler(services: Services, route: Route): RequestHandler {
  return async (request, response) => {
    if (route.changesWith && request.accepts(["json", EVENT_STREAM]) === EVENT_STREAM)
      return answerLive(services, route, request, response);
    if (!route.produces) {
      const observe = services.metrics.requestSeconds.startTimer({ method: route.method, route: route.path });
      response.once("finish", () => observe({ status: response.statusCode }));
    }
    const reply = await perform(services, route, request, response);
    const { status = 200 } = route;
    if (!route.produces) response.status(typeof status === "number" ? status : status(reply)).json(reply);
  };
}

async function perform(services: Services, route: Route, request: Request, response: Response): Promise<unknown> {
  const caller = await identify(services, request);
  await requireAccess(services, caller, route.access);
  if (route.body && request.is("json") === false) {
    throw new Problem("invalid", "invalidRequest", "The body must be JSON, with Content-Type: application/json.");
  }
  return route.handle(services, {
    caller,
    params: route.params?.parse(request.params),
    query: route.query?.parse(request.query),
    body: route.body?.parse(request.body ?? {}),
    response,
  });
}

/** Each reply is made afresh, so the caller's right to it is checked each time. */
function answerLive(services: Services, route: Route, request: Request, response: Response): Promise<void> {
  const params = route.params?.parse(request.params);
  let last: string | undefined;
  return streamEvents(response, services.changes, {
    gapMs: LIVE_GAP_MS,
    hears: (change) => route.changesWith?.(change, params) ?? false,
    next: async () => {
      const before = last;
      last = JSON.stringify(await perform(services, route, request, response));
      return last === before ? undefined : last;
    },
  });
}
