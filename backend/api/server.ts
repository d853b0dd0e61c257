import express, { type Express, type RequestHandler } from "express";
import { Problem } from "../runtime/problem.ts";
import { identify, requireAccess } from "./caller.ts";
import { answerErrors } from "./errors.ts";
import { openApiRoute } from "./openapi.ts";
import type { Route } from "./route.ts";
import type { Services } from "./services.ts";

const MAX_BODY = "100kb";

export function createApi(services: Services, routes: Route[]): Express {
  const app = express().disable("x-powered-by").disable("etag");
  app.use("/api", express.json({ limit: MAX_BODY }), (_request, response, next) => {
    response.set({ "cache-control": "no-store", "x-content-type-options": "nosniff" });
    next();
  });
  for (const route of [...routes, openApiRoute(routes)]) {
    app[route.method](route.path.replace(/\{(\w+)\}/g, ":$1"), handler(services, route));
  }
  app.use(({ method, path }) => {
    throw new Problem("notFound", "unknownRoute", `There is no ${method} ${path}.`);
  });
  return app.use(answerErrors(services.logger));
}

function handler(services: Services, route: Route): RequestHandler {
  return async (request, response) => {
    const caller = await identify(services, request);
    requireAccess(caller, route.access);
    if (route.body && request.is("json") === false) {
      throw new Problem("invalid", "invalidRequest", "The body must be JSON, with Content-Type: application/json.");
    }

    const reply = await route.handle(services, {
      caller,
      params: route.params?.parse(request.params),
      query: route.query?.parse(request.query),
      body: route.body?.parse(request.body ?? {}),
    });
    const { status = 200 } = route;
    response.status(typeof status === "number" ? status : status(reply)).json(reply);
  };
}
