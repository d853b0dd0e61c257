import { randomBytes } from "node:crypto";
import type { Address } from "viem";
import { formatAmount, parseAmount } from "../../domain/pricing/amount.ts";
import { type Currency, isChg, toChg } from "../../domain/pricing/currency.ts";
import type { Settings } from "../settings.ts";
import type { InitPlan } from "./plan.ts";

/** In the currency: the least sum whose gas the oracle pays. */
const LEAST_RELAYED = parseAmount("0.10");

interface Parts {
  rpcUrl: string;
  oracleKeyFile: string;
  operators: Address[];
  currency: Currency;
}

/** The text of a file for `chargecoin serve --env-file`. Its paths are absolute, so that it works from any folder. */
export function settingsText(
  { files, publicUrl }: InitPlan,
  { rpcUrl, oracleKeyFile, operators, currency }: Parts,
): string {
  const settings: Partial<Record<keyof Settings, string>> = {
    RPC_URL: rpcUrl,
    DEPLOYMENT_FILE: files.deployment,
    ORACLE_KEY_FILE: oracleKeyFile,
    DATABASE_URL: files.database,
    OPERATOR_TOKEN: randomBytes(32).toString("hex"),
    OPERATOR_ADDRESSES: operators.join(","),
    ...(!isChg(currency) && { MIN_RELAYED_CLAIM_CHG: formatAmount(toChg(LEAST_RELAYED, currency)) }),
    ...(publicUrl && listening(publicUrl)),
  };
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${quoted(value, name)}\n`)
    .join("");
}

/** An https URL is taken to be a proxy's on this machine, since we have no certificate. */
function listening({ origin, protocol, hostname, port }: URL): Partial<Record<keyof Settings, string>> {
  if (protocol === "https:") return { PUBLIC_URL: origin, TRUST_PROXY: "true" };
  const isLoopback = hostname === "localhost" || hostname === "127.0.0.1";
  return {
    PUBLIC_URL: origin,
    HOST: isLoopback ? "127.0.0.1" : hostname.startsWith("[") ? "::" : "0.0.0.0",
    PORT: port || "80",
  };
}

/** The format has no escapes, only three kinds of quotes. */
function quoted(value: string, name: string): string {
  if (/^[\w./:,@%+=-]*$/.test(value)) return value;
  const quote = ["'", "`", '"'].find((each) => !value.includes(each));
  if (!quote || /[\r\n]/.test(value)) throw new Error(`${name} has characters that a settings file cannot hold`);
  return `${quote}${value}${quote}`;
}
