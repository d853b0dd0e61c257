import { join, resolve } from "node:path";
import { SUPPLY } from "../../contract/deploy.ts";
import { formatAmount, parseAmount } from "../../domain/pricing/amount.ts";
import * as read from "../contract-call/values.ts";
import type { KeyOptions } from "../wallet.ts";

export interface InitOptions extends KeyOptions {
  rpc?: string;
  dir: string;
  publicUrl?: string;
  rewardPool: string;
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
  rewardPool: bigint;
  station?: FirstStation;
}

/** What the first driver's wallet is given. */
export const DRIVER_AMOUNT = parseAmount("1000");

/** Throws on anything that would stop the work half-way. */
export function readInitPlan(options: InitOptions): InitPlan {
  const folder = resolve(options.dir);
  const rewardPool = read.amount(options.rewardPool, "--reward-pool", 96);
  const mostPool = SUPPLY - DRIVER_AMOUNT;
  if (rewardPool > mostPool) throw new Error(`--reward-pool must be at most ${formatAmount(mostPool)} CHG`);
  return {
    files: {
      deployment: join(folder, "deployment.json"),
      settings: join(folder, "server.env"),
      database: join(folder, "data", "chargecoin.sqlite"),
      keys: join(folder, "keys"),
    },
    publicUrl: options.publicUrl === undefined ? undefined : readPublicUrl(options.publicUrl),
    rewardPool,
    station: readStation(options),
  };
}

function readPublicUrl(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new Error("--public-url must be an http or https URL with no path, such as http://192.168.1.20:8080");
}

function readStation({ station, ratedPower, perKwh }: InitOptions): FirstStation | undefined {
  const missing = [station, ratedPower, perKwh].filter((part) => part === undefined).length;
  if (missing === 3) return undefined;
  if (missing > 0) throw new Error("--station, --rated-power and --per-kwh go together");
  return {
    id: read.stationId(station),
    ratedPowerW: read.watts(ratedPower, "--rated-power"),
    perKwh: read.amount(perKwh, "--per-kwh", 80),
  };
}
