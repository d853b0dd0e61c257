import type { PublicClient } from "viem";
import { listen } from "../api/listen.ts";
import { ROUTES } from "../api/routes/index.ts";
import { createApi } from "../api/server.ts";
import type { Services } from "../api/services.ts";
import { bindStore, checkDeployment } from "../chain/check-deployment.ts";
import { createChainClient } from "../chain/client.ts";
import { startIndexer } from "../chain/indexer.ts";
import { DEFAULT_POLICY } from "../chain/relayer/context.ts";
import { startRelayer } from "../chain/relayer/index.ts";
import { startTimekeeper, type Timekeeper } from "../chain/timekeeper.ts";
import { describeChain } from "../contract/known-chains.ts";
import { currencyOf } from "../domain/pricing/currency.ts";
import { startPushSender } from "../notifications/push/sender.ts";
import { startDeliveries } from "../notifications/webhooks/deliveries.ts";
import { createCentralSystem } from "../ocpp/central-system.ts";
import { createPlugAndCharge } from "../ocpp/certificates/context.ts";
import { createOutbound } from "../platform/outbound/client.ts";
import { hashSecret } from "../platform/secrets.ts";
import { Contacts } from "../sessions/chargers/contacts.ts";
import { onRelayFinished } from "../sessions/lifecycle/chain-events.ts";
import { noteRestore } from "../sessions/lifecycle/restore.ts";
import { startTimers } from "../sessions/lifecycle/timers.ts";
import { Tallies } from "../sessions/messages/tallies.ts";
import { startDispatcher } from "../stations/bulk/dispatcher.ts";
import { findLogin } from "../stations/logins.ts";
import { createMessageLog } from "../stations/message-log/index.ts";
import { noteCurrency } from "../stations/price-display.ts";
import { startWatches } from "../stations/watch/index.ts";
import { openStore, type Store } from "../store/store.ts";
import { startPlanning } from "../vehicles/smart/loop.ts";
import type { Cluster } from "./cluster/cluster.ts";
import { openCluster } from "./cluster/open.ts";
import { createHealthCheck, watchHealth } from "./health.ts";
import { createMetrics } from "./metrics.ts";
import type { AppOptions } from "./options.ts";
import { type LoadedPlugin, loadPlugin } from "./plugin/load.ts";
import { composeNotice } from "./push/messages.ts";
import { DEFAULT_RETENTION_DAYS, startRetention } from "./retention.ts";
import { onChainEvent, onChainEventLost } from "./wiring/chain-events.ts";
import { chargerEvents } from "./wiring/charger-events.ts";
import { createEmitters } from "./wiring/emit-events.ts";
import { withWatch } from "./wiring/watch-events.ts";

export interface App {
  url: string;
  services: Services;
  /** Reads the chain, and runs all that has fallen due. `afterEach` is awaited after each part of that. */
  catchUp(afterEach?: () => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

const TICK_INTERVAL_MS = 1000;
const TICKS_PER_CLOCK_CHECK = 5;
/** A step of the clock is checked at once in any case. */
const IDLE_POLLS_PER_CLOCK_CHECK = 40;
/** A driver may be waiting for the answer. */
const RPC_PATIENCE_MS = 15_000;

/** The only place where the parts are wired together. */
export async function startApp(given: AppOptions): Promise<App> {
  const options = { tickIntervalMs: TICK_INTERVAL_MS, ...given };
  const client = createChainClient(options.rpcUrl, {
    patienceMs: RPC_PATIENCE_MS,
    ...options.rpc,
    chainId: options.deployment.chainId,
  });
  const outage = await checkDeployment(client, options.deployment, options.oracle.address);
  const store = await openStore(options.databaseUrl);
  let plugin: LoadedPlugin | undefined;
  let time: Timekeeper | undefined;
  try {
    await bindStore(store, options.deployment, options.oracle.address, outage);
    await noteCurrency(store, currencyOf(options.deployment.desk));
    if (options.pluginFile) plugin = await loadPlugin(options.pluginFile, options.logger);
    const { tickIntervalMs, idlePollMs = 0 } = options;
    const clockCheckMs = Math.max(TICKS_PER_CLOCK_CHECK * tickIntervalMs, IDLE_POLLS_PER_CLOCK_CHECK * idlePollMs);
    time = await startTimekeeper(client, options.clock, options.logger, clockCheckMs);
    await noteRestore(store, time.clock.nowMs());
    return await serve(options, store, client, time, plugin);
  } catch (error) {
    await time?.stop();
    await plugin?.close();
    await store.close();
    throw error;
  }
}

async function serve(
  options: AppOptions & { tickIntervalMs: number },
  store: Store,
  client: PublicClient,
  time: Timekeeper,
  plugin?: LoadedPlugin,
): Promise<App> {
  const { deployment, oracle, logger, confirmations, pollIntervalMs, idlePollMs, tickIntervalMs } = options;
  const known = await describeChain(deployment.chainId);
  const coin = options.coin ?? known.coin;
  const { clock, chainNowMs, clockFault } = time;
  const basics = { store, clock, logger, client, deployment };
  const messageLog = createMessageLog(basics);
  const events = chargerEvents(
    () => services,
    (...change) => cluster.recordSocket(...change),
    plugin,
  );
  const local = createCentralSystem({
    events: withWatch(events, () => watches, clock),
    findLogin: (id) => findLogin(store.db, id),
    tap: messageLog.tap,
    trustProxyTls: options.trustProxy,
    clock,
    logger,
  });
  const namespace = `chargecoin:${deployment.chainId}:${deployment.contract}`;
  const cluster: Cluster = await openCluster({ ...options, store, namespace, local });
  const { chargers, changes, rateLimiter, nodeId } = cluster;
  const { server, url, drain } = await listen(options).catch(async (error: unknown) => {
    await chargers.close().then(cluster.close);
    throw error;
  });

  const indexer = startIndexer({
    ...basics,
    confirmations,
    ...deployment,
    intervalMs: pollIntervalMs,
    idleIntervalMs: idlePollMs,
    mayRun: cluster.isLeader,
    onEvent: (tx, event) => onChainEvent(services, tx, event),
    onEventLost: (tx, event) => onChainEventLost(services, tx, event),
  });
  const relayer = startRelayer(
    {
      ...basics,
      oracle,
      coin,
      idlePollMs,
      policy: { ...DEFAULT_POLICY, ...options.relayer },
      onMined: indexer.wake,
      onProgress: () => services.changes.publish({ type: "chain", id: "relayer" }),
      onFinished: (tx, item) => onRelayFinished(services, tx, item),
    },
    pollIntervalMs,
    cluster.isLeader,
  );
  const outbound = createOutbound({ allowedRanges: options.outboundAllowedRanges });
  const wakeWebhooks = cluster.shareWake("webhooks", () => deliveries.wake());
  const services: Services = {
    ...basics,
    chargers,
    changes,
    cluster,
    rateLimiter,
    nodeId,
    backlogs: new Map(),
    contacts: new Contacts(),
    tallies: new Tallies(),
    chainNowMs,
    clockFault,
    address: oracle.address,
    wakeRelayer: cluster.shareWake("relayer", relayer.wake),
    checkChainSoon: cluster.shareWake("idle check", indexer.checkSoon),
    checkGasSoon: cluster.shareWake("gas", relayer.checkGasSoon),
    wakeTimers: cluster.shareWake("timers", () => timers.wake()),
    wakeBulkRuns: cluster.shareWake("bulk runs", () => bulkRuns.wake()),
    wakeWebhooks,
    ...createEmitters({ store, clock, chargers, wakeWebhooks, observe: plugin?.observe }),
    coin,
    currency: currencyOf(deployment.desk),
    walletFactories: options.walletFactories ?? [],
    minRelayedClaim: options.minRelayedClaim,
    maxAbandonedStarts: options.maxAbandonedStarts ?? 10,
    origins: options.publicUrl ? [new URL(options.publicUrl).origin] : localOrigins(url),
    operatorTokenHash: hashSecret(options.operatorToken),
    operators: options.operators ?? [],
    limits: options.limits,
    trustProxy: options.trustProxy ?? false,
    portal: { ...options.portal, chainName: known.name, rpcUrl: options.publicRpcUrl },
    loops: { indexer, relayer },
    outbound,
    chargerAuthority: options.chargerAuthority,
    allowsCard: plugin?.allowsCard,
    plugAndCharge: createPlugAndCharge(options.plugAndCharge ?? {}, outbound, clock),
    health: () => health.current(),
    metrics: createMetrics(store, () => health.current()),
  };
  const timers = startTimers(services, tickIntervalMs);
  const watches = startWatches(services, tickIntervalMs);
  const planning = startPlanning(services, tickIntervalMs, cluster.isLeader);
  const bulkRuns = startDispatcher(services, cluster);
  const deliveries = startDeliveries(services, cluster.isLeader);
  const pushes = startPushSender(services, (notice) => composeNotice(services, notice), {
    intervalMs: tickIntervalMs,
    isLeader: cluster.isLeader,
  });
  const stopMessageLog = messageLog.start(changes);
  plugin?.attach(services);
  const retention = startRetention(services, options.retentionDays ?? DEFAULT_RETENTION_DAYS);
  const checkHealth = createHealthCheck({
    ...services,
    confirmations,
    idlePollMs,
    isRedisUp: cluster.isRedisUp,
    nowMs: Date.now,
  });
  const health = watchHealth(checkHealth, services.changes, logger);

  server.on("request", createApi(services, [...ROUTES, ...(options.extraRoutes ?? [])]));
  server.on("upgrade", chargers.handleUpgrade);
  indexer.wake();
  relayer.wake();

  return {
    url,
    services,
    async catchUp(afterEach) {
      for (const run of [cluster.catchUp, time.run, indexer.run, timers.run, planning.run, watches.run, pushes.run]) {
        await run();
        await afterEach?.();
      }
    },
    close: async () => {
      await drain();
      await Promise.all([
        bulkRuns.stop(),
        planning.stop(),
        chargers.close(),
        timers.stop(),
        watches.stop(),
        relayer.stop(),
        indexer.stop(),
        retention.stop(),
        deliveries.stop(),
        pushes.stop(),
        health.stop(),
        time.stop(),
      ]);
      await Promise.all([stopMessageLog(), plugin?.close()]);
      await cluster.close();
      await store.close();
    },
  };
}

/** The loopback address has two names. */
function localOrigins(url: string): string[] {
  const names = [url, url.replace("//127.0.0.1:", "//localhost:"), url.replace("//localhost:", "//127.0.0.1:")];
  return [...new Set(names.map((name) => new URL(name).origin))];
}
