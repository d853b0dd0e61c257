import { call, createCall, pathOf } from "../../backend/sdk/call.ts";
import type { Client } from "../../backend/sdk/client.ts";
import { followRoute } from "../../backend/sdk/follow.ts";
import type { Api } from "../../backend/sdk/route-types.ts";
import type { DemoApi } from "../../backend/simulator/demo/api.ts";

/* Never run: `npm run typecheck` checks it. */

declare const client: Client;
const params = { id: "S1" };

// One route with an untyped path would let every path pass.
true satisfies `GET /${string}` extends keyof Api ? false : true;

// Paths and methods
await call(client, "GET /api/network");
// @ts-expect-error
await call(client, "GET /api/netwerk");
// @ts-expect-error
await call(client, "POST /api/network");

// Path parameters
await call(client, "GET /api/owner/stations/{id}", { params });
// @ts-expect-error
await call(client, "GET /api/owner/stations/{id}");
// @ts-expect-error
await call(client, "GET /api/owner/stations/{id}", { params: { stationId: "S1" } });
// @ts-expect-error
await call(client, "GET /api/network", { params });

// Queries
await call(client, "GET /api/owner/stations");
await call(client, "GET /api/owner/stations", { query: { limit: 5, search: "a" } });
// @ts-expect-error
await call(client, "GET /api/owner/stations", { query: { limit: 5, serach: "a" } });
// @ts-expect-error
await call(client, "GET /api/owner/stations", { query: { limit: "five" } });
await call(client, "GET /api/owner/stations/{id}/messages", { params, query: { routine: false, direction: "in" } });
// @ts-expect-error
await call(client, "GET /api/owner/stations/{id}/messages", { params, query: { direction: "up" } });

// Bodies
await call(client, "POST /api/customer/cards", { body: { name: "a", token: "b" } });
// @ts-expect-error
await call(client, "POST /api/customer/cards", { body: { name: "a" } });
// @ts-expect-error
await call(client, "POST /api/customer/cards", { body: { name: "a", token: "b", colour: "red" } });
// @ts-expect-error
await call(client, "POST /api/customer/cards", { body: { name: 1n, token: "b" } });
// @ts-expect-error
await call(client, "POST /api/customer/claims", { body: {} });
await call(client, "POST /api/customer/deposit/quotes", { body: { action: "topUp", amount: 1n, dailyCap: "2" } });
// @ts-expect-error
await call(client, "POST /api/customer/deposit/quotes", { body: { action: "topUp", amount: 1 } });
await call(client, "POST /api/customer/vehicles/import", { body: new Blob([]) });
// @ts-expect-error
await call(client, "POST /api/customer/vehicles/import", { body: "a,b" });

// Replies
const network = await call(client, "GET /api/network");
network.chainId satisfies number;
// @ts-expect-error
network.chainId satisfies string;
// @ts-expect-error
network.chain;

// Routes that a function makes
await call(client, "POST /api/admin/webhooks/{id}/deliveries/{sequence}/retry", { params: { id: "a", sequence: 1 } });
// @ts-expect-error
await call(client, "POST /api/admin/webhooks/{id}/deliveries/{sequence}/retry", { params });
await call(client, "PATCH /api/admin/flags", { body: { flags: {} } });
await call(client, "DELETE /api/customer/vehicles/{id}/charge-now", { params });
await call(client, "POST /api/owner/stations/{id}/commands/unlock", { params, body: { connectorId: 1 } });
// @ts-expect-error
await call(client, "POST /api/owner/stations/{id}/commands/unlock", { params, body: { password: "a" } });
// @ts-expect-error
await call(client, "POST /api/owner/stations/{id}/commands/explode", { params, body: {} });

// Files
pathOf("GET /api/owner/sessions.csv", { query: { timeZone: "UTC" } });
// @ts-expect-error
pathOf("GET /api/owner/sessions.pdf");
// @ts-expect-error
await call(client, "GET /api/owner/sessions.csv");

// Streams
for await (const notices of followRoute(client, "GET /api/events", {})) notices[0]?.type satisfies string | undefined;
for await (const session of followRoute(client, "GET /api/customer/sessions/{id}", {}, { params })) {
  session.status satisfies string;
  // @ts-expect-error
  session.status satisfies number;
}
// @ts-expect-error
followRoute(client, "GET /api/network", {});

// The demo
const callDemo = createCall<DemoApi>();
await callDemo(client, "POST /api/demo/clock", { body: { advanceSeconds: 1 } });
await callDemo(client, "POST /api/demo/nights", { body: { vehicleId: "a" } });
// @ts-expect-error
await callDemo(client, "POST /api/demo/clock", { body: { advanceMinutes: 1 } });
// @ts-expect-error
await call(client, "POST /api/demo/clock", { body: { advanceSeconds: 1 } });
