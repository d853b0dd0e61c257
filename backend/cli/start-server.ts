import { createPrivateKey } from "node:crypto";
import { type Logger, pino } from "pino";
import { WrongDeployment } from "../chain/wrong-deployment.ts";
import { isLocalChain } from "../contract/known-chains.ts";
import { errorSummary, hideUrlPassword, hideUrlSecrets } from "../platform/error-summary.ts";
import { type App, startApp } from "../server/app.ts";
import type { AppOptions } from "../server/options.ts";
import { PluginLoadError } from "../server/plugin/load.ts";
import type { CheckedSettings } from "./read-settings.ts";

const DEFAULT_CONFIRMATIONS = 2;
const POLLS_PER_IDLE_POLL = 15;
/** An order that is sent straight to the contract is then seen within 20 seconds. */
const LONGEST_IDLE_POLL_MS = 15_000;

/** Starts the backend. A failure names the settings that can have caused it. */
export async function startServer(settings: CheckedSettings): Promise<App> {
  const options = appOptions(settings);
  const { logger, deployment, oracle } = options;
  const failWith = (names: string, error: unknown): never => {
    throw new Error(`${names}: ${hideSecrets(settings, errorSummary(error))}`);
  };

  const app = await startApp(options).catch((error: Error) => {
    const key = settings.ORACLE_KEY ? "ORACLE_KEY" : "ORACLE_KEY_FILE";
    if (error instanceof WrongDeployment) return failWith(`RPC_URL, DEPLOYMENT_FILE and ${key} do not agree`, error);
    if (error instanceof PluginLoadError) return failWith("PLUGIN_FILE", error);
    const { syscall } = (error.cause ?? {}) as NodeJS.ErrnoException;
    if (syscall === "listen" || syscall === "getaddrinfo") return failWith("HOST and PORT", error);
    return failWith("shortMessage" in error ? "RPC_URL" : "DATABASE_URL", error);
  });

  const { chainId, contract } = deployment;
  logger.info({ url: app.url, chainId, contract, oracle: oracle.address }, "serving");
  app.services.client.getBalance(oracle).then(
    (wei) => wei === 0n && logger.warn(`the oracle holds no ${app.services.coin}, so it can start and settle nothing`),
    () => logger.warn("the chain is out of reach: charges go on, and new orders and settlements wait"),
  );
  if (!/^(127\.|::1$|localhost$)/.test(settings.HOST)) {
    if (!options.tls && !settings.TRUST_PROXY) logger.warn("without TLS_CERT_FILE, passwords travel in the clear");
    if (!settings.PUBLIC_URL) logger.warn(`without PUBLIC_URL, wallets can sign in only at ${app.url}`);
  }
  return app;
}

function appOptions(settings: CheckedSettings): AppOptions {
  const { chainId, contract, startBlock, desk } = settings.DEPLOYMENT_FILE;
  const { TLS_CERT_FILE: certificate, TLS_KEY_FILE: key, TLS_CLIENT_CA_FILE: clientCa } = settings;
  const { TLS_SECOND_CERT_FILE: secondCertificate, TLS_SECOND_KEY_FILE: secondKey } = settings;
  const second = secondCertificate && secondKey ? { certificate: secondCertificate, key: secondKey } : undefined;
  const { CHARGER_CA_CERT_FILE: chain, CHARGER_CA_KEY_FILE: caKey, CHARGER_CERTIFICATE_DAYS: validDays } = settings;
  const { EV_CERTIFICATE_PROVIDER_URL: providerUrl, EV_CERTIFICATE_PROVIDER_TOKEN: providerToken } = settings;
  const limits = {
    requestsPerSecond: settings.RATE_LIMIT_PER_SECOND,
    burst: settings.RATE_LIMIT_BURST,
    callersPerAddress: settings.CALLERS_PER_IP,
    streams: settings.MAX_STREAMS_PER_CALLER,
    exports: settings.MAX_EXPORTS_PER_CALLER,
  };
  return {
    rpcUrl: settings.RPC_URL,
    rpc: { fallbackUrls: settings.RPC_FALLBACK_URLS },
    deployment: { chainId, contract, startBlock, desk },
    oracle: settings.oracle,
    databaseUrl: settings.DATABASE_URL,
    redisUrl: settings.REDIS_URL,
    operatorToken: settings.OPERATOR_TOKEN,
    operators: settings.OPERATOR_ADDRESSES,
    portal: {
      explorerUrl: settings.EXPLORER_URL,
      buyUrl: settings.STABLECOIN_BUY_URL,
      walletConnectProjectId: settings.WALLETCONNECT_PROJECT_ID,
    },
    host: settings.HOST,
    port: settings.PORT,
    publicUrl: settings.PUBLIC_URL,
    publicRpcUrl: settings.PUBLIC_RPC_URL,
    trustProxy: settings.TRUST_PROXY,
    limits: limits.requestsPerSecond > 0 ? limits : undefined,
    tls: certificate && key ? { certificate, key, second, clientCa } : undefined,
    chargerAuthority: chain && caKey ? { chain, key: createPrivateKey(caKey), validDays } : undefined,
    clientCertificates: settings.TLS_CLIENT_CERTIFICATES ?? (clientCa ?? chain) !== undefined,
    // A local chain mines only when it is sent something, so a confirmation might never come.
    confirmations: settings.CONFIRMATIONS ?? (isLocalChain(chainId) ? 0 : DEFAULT_CONFIRMATIONS),
    pollIntervalMs: settings.POLL_INTERVAL_MS,
    idlePollMs:
      settings.IDLE_POLL_INTERVAL_MS ?? Math.min(POLLS_PER_IDLE_POLL * settings.POLL_INTERVAL_MS, LONGEST_IDLE_POLL_MS),
    coin: settings.COIN_SYMBOL,
    walletFactories: settings.WALLET_FACTORIES,
    minRelayedClaim: settings.MIN_RELAYED_CLAIM_CHG,
    maxAbandonedStarts: settings.MAX_ABANDONED_STARTS,
    relayer: { feeCeilingWei: settings.FEE_CEILING_GWEI, batchWaitMs: settings.BATCH_WAIT_SECONDS * 1000 },
    retentionDays: settings.RETENTION_DAYS,
    pluginFile: settings.PLUGIN_FILE,
    outboundAllowedRanges: settings.OUTBOUND_ALLOWED_RANGES,
    plugAndCharge: {
      authorities: settings.PLUG_AND_CHARGE_CA_FILE,
      timeoutMs: settings.PLUG_AND_CHARGE_TIMEOUT_MS,
      responderUrls: settings.OCSP_RESPONDER_URLS,
      provider: providerUrl ? { url: providerUrl, token: providerToken } : undefined,
    },
    clock: { nowMs: Date.now },
    logger: createLogger(settings),
  };
}

/** Hides secrets in every log line, including those that come from a library's error. */
function createLogger(settings: CheckedSettings): Logger {
  return pino({ level: settings.LOG_LEVEL, hooks: { streamWrite: (line) => hideSecrets(settings, line) } });
}

function hideSecrets(settings: CheckedSettings, text: string): string {
  const { RPC_URL, RPC_FALLBACK_URLS, OPERATOR_TOKEN, DATABASE_URL, REDIS_URL } = settings;
  const shown = [RPC_URL, ...RPC_FALLBACK_URLS].reduce(hideUrlSecrets, text).replaceAll(OPERATOR_TOKEN, "[hidden]");
  return [DATABASE_URL, REDIS_URL].reduce<string>(hideUrlPassword, shown);
}
