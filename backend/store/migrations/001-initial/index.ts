import type { Builder } from "../builder.ts";
import { createAccountTables } from "./accounts.ts";
import { createChainTables } from "./chain.ts";
import { createServerTables } from "./server.ts";
import { createSessionTables } from "./sessions.ts";
import { createStationTables } from "./stations.ts";
import { createVehicleTables } from "./vehicles.ts";
import { createWebhookTables } from "./webhooks.ts";

/** Never change a migration that has been released: add another. */
export async function up(builder: Builder): Promise<void> {
  await createStationTables(builder);
  await createSessionTables(builder);
  await createChainTables(builder);
  await createVehicleTables(builder);
  await createWebhookTables(builder);
  await createAccountTables(builder);
  await createServerTables(builder);
}
