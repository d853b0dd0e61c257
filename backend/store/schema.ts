import type { Kysely } from "kysely";
import type { AccountTables } from "./tables/accounts.ts";
import type { ChainTables } from "./tables/chain.ts";
import type { ServerTables } from "./tables/server.ts";
import type { SessionTables } from "./tables/sessions.ts";
import type { StationTables } from "./tables/stations.ts";
import type { VehicleTables } from "./tables/vehicles.ts";
import type { WebhookTables } from "./tables/webhooks.ts";

/** Times are Unix milliseconds. Amounts are decimal text, as neither database has a 256-bit integer. */
export interface Tables
  extends AccountTables,
    ChainTables,
    ServerTables,
    SessionTables,
    StationTables,
    VehicleTables,
    WebhookTables {}

export type Db = Kysely<Tables>;
