import { createPrivateKey, X509Certificate } from "node:crypto";
import { resolve } from "node:path";
import { getAddress, parseGwei } from "viem";
import { z } from "zod";
import { readDeploymentFile } from "../contract/deployment-file.ts";
import { DEFAULT_LIMITS } from "../domain/access/caller-limits.ts";
import { parseAmount } from "../domain/pricing/amount.ts";
import { DEFAULT_TIMEOUT_MS } from "../ocpp/certificates/context.ts";
import { DEFAULT_VALID_DAYS } from "../ocpp/certificates/issue.ts";
import { readAuthorities, readPem } from "../ocpp/certificates/pem.ts";
import { parseRange } from "../platform/outbound/addresses.ts";
import { readTextFile } from "../platform/text-file.ts";
import { DEFAULT_RETENTION_DAYS, MIN_RETENTION_DAYS } from "../server/retention.ts";
import { databaseKind } from "../store/database.ts";
import { parsePrivateKey } from "./private-key.ts";
import { DEFAULT_PORT } from "./server-options.ts";

/* No message here may repeat a value: many are secrets, and any may be one that was put in the wrong place. */

const text = z.string("is not set");
const httpUrl = text.refine((url) => /^https?:$/.test(URL.parse(url)?.protocol ?? ""), {
  error: "must be an http or https URL",
  abort: true,
});
const flag = z.stringbool("must be true or false");

function whole(least: number, most: number) {
  const rule = `must be a whole number from ${least} to ${most}`;
  return text.regex(/^\d+$/, rule).transform(Number).pipe(z.number(rule).min(least, rule).max(most, rule));
}

/** A value that `read` turns into something else. The error message is `rule`, or else what `read` throws. */
function readBy<Value>(read: (value: string) => Value, rule?: string) {
  return text.transform((value, context) => {
    try {
      return read(value);
    } catch (error) {
      context.addIssue({ code: "custom", message: rule ?? (error as Error).message });
      return z.NEVER;
    }
  });
}

function list<Item>(item: z.ZodType<Item, string>) {
  return text.transform((items) => items.split(/[\s,]+/).filter(Boolean)).pipe(z.array(item));
}

function pemFile(kind: string, check: (pem: string) => unknown) {
  const content = readBy((file) => readTextFile(file, "the file"));
  return content.pipe(readBy((pem) => check(pem) && pem, `the file must hold ${kind} in PEM`)).transform(String);
}

/** A mistyped URL must not become a new, empty SQLite file with a password in its name. */
const NO_PATH = /^(\w{2,}:|:memory:|postgres(ql)?\/\/|$)|:\/\/|:[^/\\]*@|\b(host|dbname|password)=/;

function isRedisUrl(url: string): boolean {
  const { protocol = "", username = "", password = "" } = URL.parse(url) ?? {};
  try {
    decodeURIComponent(`${username}:${password}`);
  } catch {
    return false;
  }
  return /^rediss?:$/.test(protocol);
}

const certificateFile = pemFile("a certificate", (pem) => new X509Certificate(pem));
const keyFile = pemFile("a private key with no passphrase", createPrivateKey);

/** Every setting of `chargecoin serve`. Each needs a row in docs/deployment.md. An empty one counts as unset. */
export const SETTINGS = {
  RPC_URL: httpUrl,
  RPC_FALLBACK_URLS: list(httpUrl).default([]),
  DEPLOYMENT_FILE: readBy(readDeploymentFile),
  ORACLE_KEY: readBy((key) => parsePrivateKey(key, "it")).optional(),
  ORACLE_KEY_FILE: readBy((file) => parsePrivateKey(readTextFile(file, "the file"), "the file")).optional(),
  DATABASE_URL: text
    .transform((url) => url.replace(/^(sqlite|file):(\/\/)?/, ""))
    .refine(
      (url) => (databaseKind(url) === "postgres" ? URL.canParse(url) : !NO_PATH.test(url)),
      "must be the path of an SQLite file, or a postgres:// URL with any special characters percent-encoded",
    ),
  REDIS_URL: text
    .refine(isRedisUrl, "must be a redis:// or rediss:// URL with any special characters percent-encoded")
    .optional(),
  OPERATOR_TOKEN: text.regex(
    /^[!-~]{32,512}$/,
    "must be 32 to 512 characters with no spaces: try `openssl rand -hex 32`",
  ),
  OPERATOR_ADDRESSES: list(readBy(getAddress, "must be addresses, with commas between them")).default([]),

  HOST: text.default("127.0.0.1"),
  PORT: whole(0, 65_535).default(DEFAULT_PORT),
  PUBLIC_URL: httpUrl.refine((url) => new URL(url).href === `${new URL(url).origin}/`, "must have no path").optional(),
  PUBLIC_RPC_URL: httpUrl.optional(),
  EXPLORER_URL: httpUrl.transform((url) => url.replace(/\/+$/, "")).optional(),
  STABLECOIN_BUY_URL: httpUrl.optional(),
  WALLETCONNECT_PROJECT_ID: text.regex(/^[\da-f]{32}$/i, "must be 32 hex digits").optional(),
  TRUST_PROXY: flag.default(false),
  RATE_LIMIT_PER_SECOND: whole(0, 1_000_000).default(DEFAULT_LIMITS.requestsPerSecond),
  RATE_LIMIT_BURST: whole(1, 1_000_000).default(DEFAULT_LIMITS.burst),
  CALLERS_PER_IP: whole(1, 1_000_000).default(DEFAULT_LIMITS.callersPerAddress),
  MAX_STREAMS_PER_CALLER: whole(1, 1_000_000).default(DEFAULT_LIMITS.streams),
  MAX_EXPORTS_PER_CALLER: whole(1, 1000).default(DEFAULT_LIMITS.exports),
  TLS_CERT_FILE: certificateFile.optional(),
  TLS_KEY_FILE: keyFile.optional(),
  TLS_SECOND_CERT_FILE: certificateFile.optional(),
  TLS_SECOND_KEY_FILE: keyFile.optional(),
  TLS_CLIENT_CA_FILE: certificateFile.optional(),
  TLS_CLIENT_CERTIFICATES: flag.optional(),
  CHARGER_CA_CERT_FILE: readBy((file) => readPem(readTextFile(file, "the file"), "the file"))
    .refine(([first]) => first.ca, "the file must begin with an authority's certificate")
    .optional(),
  CHARGER_CA_KEY_FILE: keyFile.optional(),
  CHARGER_CERTIFICATE_DAYS: whole(1, 3650).default(DEFAULT_VALID_DAYS),

  CONFIRMATIONS: whole(0, 1000).optional(),
  POLL_INTERVAL_MS: whole(50, 60_000).default(1000),
  IDLE_POLL_INTERVAL_MS: whole(50, 60_000).optional(),
  COIN_SYMBOL: text.regex(/^[A-Za-z0-9]{2,10}$/, "must be 2 to 10 letters or digits, such as POL").optional(),
  WALLET_FACTORIES: list(readBy(getAddress, "must be addresses, with commas between them")).default([]),
  MIN_RELAYED_CLAIM_CHG: readBy(parseAmount, "must be an amount of CHG, such as 2.5").prefault("1"),
  MAX_ABANDONED_STARTS: whole(1, 1_000_000).default(10),
  FEE_CEILING_GWEI: text
    .regex(/^(?=.*[1-9])\d{1,9}(\.\d{1,9})?$/, "must be a number of gwei above zero, such as 0.5")
    .transform((gwei) => parseGwei(gwei))
    .prefault("500"),
  BATCH_WAIT_SECONDS: whole(0, 3600).default(60),
  RETENTION_DAYS: whole(MIN_RETENTION_DAYS, 36_500).default(DEFAULT_RETENTION_DAYS),
  OUTBOUND_ALLOWED_RANGES: list(readBy(parseRange, "must be IP addresses or ranges, such as 10.1.0.0/16")).default([]),
  PLUG_AND_CHARGE_CA_FILE: readBy((file) => readTextFile(file, "the file"))
    .pipe(readBy((pem) => readAuthorities(pem, "the file")))
    .optional(),
  PLUG_AND_CHARGE_TIMEOUT_MS: whole(100, 20_000).default(DEFAULT_TIMEOUT_MS),
  OCSP_RESPONDER_URLS: list(httpUrl).default([]),
  EV_CERTIFICATE_PROVIDER_URL: httpUrl.optional(),
  EV_CERTIFICATE_PROVIDER_TOKEN: text
    .regex(/^[!-~]{16,4096}$/, "must be 16 to 4096 characters with no spaces")
    .optional(),
  PLUGIN_FILE: readBy((file) => {
    readTextFile(file, "the file", 32);
    return resolve(file);
  }).optional(),
  LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent")
    .default("info"),
};

export type Settings = { [Name in keyof typeof SETTINGS]: z.output<(typeof SETTINGS)[Name]> };
