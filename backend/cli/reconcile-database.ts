import { rmSync } from "node:fs";
import { pino } from "pino";
import { zeroAddress } from "viem";
import { checkContract, checkStoreBelongs } from "../chain/check-deployment.ts";
import { createChainClient } from "../chain/client.ts";
import { currencyOf } from "../domain/pricing/currency.ts";
import { createCommands } from "../ocpp/commands.ts";
import { DEFAULT_LIMITS } from "../ocpp/limits.ts";
import { errorSummary } from "../platform/error-summary.ts";
import { type Reconciliation, reconcile } from "../server/reconcile/index.ts";
import { createEmitters } from "../server/wiring/emit-events.ts";
import { Contacts } from "../sessions/chargers/contacts.ts";
import { Tallies } from "../sessions/messages/tallies.ts";
import type { Oracle } from "../sessions/oracle.ts";
import { createChanges } from "../store/changes.ts";
import { openStore } from "../store/store.ts";
import { resumableScan } from "./scan-options.ts";
import type { Settings } from "./settings.ts";

type ReconcileSettings = Pick<Settings, "RPC_URL" | "DEPLOYMENT_FILE" | "DATABASE_URL">;
/** Works with no key and no charger. Any work that a repair creates runs at the server's next start. */
export async function reconcileDatabase(settings: ReconcileSettings, rebuild: boolean): Promise<Reconciliation> {
  const { RPC_URL: rpcUrl, DEPLOYMENT_FILE: deployment, DATABASE_URL: databaseUrl } = settings;
  const client = createChainClient(rpcUrl);
  await checkContract(client, deployment);
  const blockTimeMs = Number((await client.getBlock()).timestamp) * 1000;
  const store = await openStore(databaseUrl, { readOnly: !rebuild }).catch((error: unknown) => {
    throw new Error(`DATABASE_URL: ${errorSummary(error)}`);
  });
  const oracle: Oracle = {
    store,
    client,
    deployment,
    currency: currencyOf(deployment.desk),
    address: zeroAddress,
    walletFactories: [],
    minRelayedClaim: 0n,
    maxAbandonedStarts: 0,
    clock: { nowMs: Date.now },
    chainNowMs: () => blockTimeMs,
    logger: pino({ level: "silent" }),
    nodeId: "reconcile",
    chargers: createCommands(() => undefined, DEFAULT_LIMITS),
    changes: createChanges(),
    backlogs: new Map(),
    contacts: new Contacts(),
    tallies: new Tallies(),
    wakeRelayer: () => {},
    wakeTimers: () => {},
    ...createEmitters({
      store,
      chargers: { isOnline: () => false },
      clock: { nowMs: Date.now },
      wakeWebhooks: () => {},
    }),
  };
  try {
    if (!(await checkStoreBelongs(store.db, deployment)))
      throw new Error("DATABASE_URL: no server has used this database");
    const file = `reconcile.${deployment.contract}.history`;
    const result = await reconcile(oracle, deployment.startBlock, rebuild, resumableScan(file));
    // It was kept only against an interruption: the next check must ask the chain again.
    rmSync(file, { force: true });
    return result;
  } finally {
    await store.close();
  }
}
