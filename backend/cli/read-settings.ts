import { parseEnv } from "node:util";
import type { PrivateKeyAccount } from "viem";
import { isLocalChain } from "../contract/known-chains.ts";
import { createOutbound } from "../platform/outbound/client.ts";
import type { OutboundError } from "../platform/outbound/failure.ts";
import { readTextFile } from "../platform/text-file.ts";
import { databaseKind } from "../store/database.ts";
import { certificateFaults } from "./certificate-faults.ts";
import { doubtsAboutEnvironment, doubtsAboutFile } from "./doubtful-settings.ts";
import { isWellKnown } from "./known-keys.ts";
import { SETTINGS, type Settings } from "./settings.ts";
import { warn } from "./terminal.ts";

type Environment = Record<string, string | undefined>;

/** More would be those of some other kind of file. */
const MAX_DOUBTS = 30;

export type CheckedSettings = Settings & { oracle: PrivateKeyAccount };

/** The environment overrides the file. Each error begins with the name of its setting. */
export function readSettings(environment: Environment, envFile?: string): CheckedSettings | { faults: string[] } {
  const given = lookUp(environment, envFile);
  const { settings, faults } = parse(Object.keys(SETTINGS) as (keyof Settings)[], given);
  const oracle = settings.ORACLE_KEY ?? settings.ORACLE_KEY_FILE;
  faults.push(...combinationFaults(settings, (name) => given(name) !== undefined));
  return faults.length === 0 && oracle ? { ...(settings as Settings), oracle } : { faults };
}

/** For a command that works on the server's data, and needs none of its keys. */
export function readSomeSettings<Name extends keyof Settings>(
  names: Name[],
  environment: Environment,
  envFile?: string,
): Pick<Settings, Name> {
  const { settings, faults } = parse(names, lookUp(environment, envFile));
  if (faults.length > 0) throw new Error(faults.join("; "));
  return settings as Pick<Settings, Name>;
}

function lookUp(environment: Environment, envFile?: string): (name: string) => string | undefined {
  const text = envFile === undefined ? "" : readTextFile(envFile, "--env-file");
  for (const doubt of doubtsAboutFile(text).take(MAX_DOUBTS)) warn(`chargecoin: --env-file, ${doubt}`);
  for (const doubt of doubtsAboutEnvironment(environment)) warn(`chargecoin: ${doubt}`);
  const fromFile = parseEnv(text);
  return (name) => environment[name]?.trim() || fromFile[name]?.trim() || undefined;
}

function parse(
  names: (keyof Settings)[],
  given: (name: string) => string | undefined,
): { settings: Partial<Settings>; faults: string[] } {
  const settings: Record<string, unknown> = {};
  const faults: string[] = [];
  for (const name of names) {
    const parsed = SETTINGS[name].safeParse(given(name));
    if (parsed.success) settings[name] = parsed.data;
    else faults.push(`${name}: ${parsed.error.issues[0]?.message}`);
  }
  return { settings, faults };
}

/** Errors in combinations of settings. A setting that is invalid by itself is missing from `settings`. */
function* combinationFaults(settings: Partial<Settings>, isSet: (name: keyof Settings) => boolean): Generator<string> {
  if (isSet("ORACLE_KEY") === isSet("ORACLE_KEY_FILE")) yield "ORACLE_KEY: set either this or ORACLE_KEY_FILE";

  if (isSet("REDIS_URL") && settings.DATABASE_URL && databaseKind(settings.DATABASE_URL) !== "postgres") {
    yield "REDIS_URL: joins nodes that share a database, so DATABASE_URL must be a postgres:// URL";
  }

  const chainId = settings.DEPLOYMENT_FILE?.chainId;
  for (const name of ["ORACLE_KEY", "ORACLE_KEY_FILE"] as const) {
    const address = settings[name]?.address;
    if (address && chainId && !isLocalChain(chainId) && isWellKnown(address)) {
      yield `${name}: this is a development key that everyone knows, and chain ${chainId} is not a local one`;
    }
  }

  if (isSet("EV_CERTIFICATE_PROVIDER_TOKEN") && !isSet("EV_CERTIFICATE_PROVIDER_URL")) {
    yield "EV_CERTIFICATE_PROVIDER_URL: is not set, and EV_CERTIFICATE_PROVIDER_TOKEN needs it";
  }
  const outbound = createOutbound({ allowedRanges: settings.OUTBOUND_ALLOWED_RANGES });
  for (const name of ["OCSP_RESPONDER_URLS", "EV_CERTIFICATE_PROVIDER_URL"] as const) {
    try {
      for (const url of [settings[name] ?? []].flat()) outbound.check(url);
    } catch (error) {
      const { reason, message } = error as OutboundError;
      yield `${name}: ${reason === "forbiddenAddress" ? "a private address must be in OUTBOUND_ALLOWED_RANGES" : message}`;
    }
  }

  yield* certificateFaults(settings, isSet);
}
