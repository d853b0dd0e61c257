import { join, resolve } from "node:path";
import { parseAmount } from "../../domain/pricing/amount.ts";
import type { Currency } from "../../domain/pricing/currency.ts";
import * as read from "../contract-call/values.ts";
import type { DeskOptions } from "../desk/options.ts";
import type { KeyOptions } from "../wallet.ts";

export interface InitOptions extends KeyOptions, DeskOptions {
  rpc?: string;
  dir: string;
  publicUrl?: string;
  rewardPool: string;
  dailyRewardBudget?: string;
  sessions: number;
  dryRun?: boolean;
  yes?: boolean;
  station?: string;
  ratedPower?: string;
  perKwh?: string;
}

export interface FirstStation {
  id: string;
  ratedPowerW: number;
  perKwh: bigint;
}

export interface InitPlan {
  files: { deployment: string; settings: string; database: string; keys: string };
  publicUrl?: URL;
  hasStation: boolean;
}

/** What the first driver's wallet is given. */
export const DRIVER_AMOUNT = parseAmount("1000");

/** Throws on anything that would stop the work half-way. */
export function readInitPlan(options: InitOptions): InitPlan {
  const folder = resolve(options.dir);
  const missing = [options.station, options.ratedPower, options.perKwh].filter((part) => part === undefined).length;
  if (missing > 0 && missing < 3) throw new Error("--station, --rated-power and --per-kwh go together");
  return {
    files: {
      deployment: join(folder, "deployment.json"),
      settings: join(folder, "server.env"),
      database: join(folder, "data", "chargecoin.sqlite"),
      keys: join(folder, "keys"),
    },
    publicUrl: options.publicUrl === undefined ? undefined : readPublicUrl(options.publicUrl),
    hasStation: missing === 0,
  };
}

function readPublicUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new Error("--public-url must be an http or https URL with no path, such as http://192.168.1.20:8080");
}

export function readStation({ station, ratedPower, perKwh = "" }: InitOptions, currency: Currency): FirstStation {
  const withUnit = /[\d.]$/.test(perKwh.trim()) ? perKwh + currency.code : perKwh;
  return {
    id: read.stationId(station),
    ratedPowerW: read.watts(ratedPower, "--rated-power"),
    perKwh: read.amount(withUnit, "--per-kwh", 80, currency),
  };
}
