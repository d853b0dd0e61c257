import { z } from "zod";
import { VALUE_TYPES } from "../../ocpp/requests.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import { findConfigurationChanges, saveConfigurationChange } from "../../store/stations/configuration-changes.ts";
import { updateStation } from "../../store/stations/stations.ts";
import { findRisk, isCutOffKey, isPasswordKey, isSecretKey, withoutCredentials } from "../configuration-risks.ts";
import { hasCode } from "../power/calls.ts";
import { prepareCutOff } from "../prepare-cut-off.ts";
import { confirm, defineCommand, statusResult, type Target } from "./command.ts";
import { requireStatus, send } from "./send.ts";

const entry = z.object({
  key: z.string(),
  value: z.string().nullable().describe("Null for a secret, and for a key that has no value"),
  type: z.enum(VALUE_TYPES),
  readOnly: z.boolean(),
  secret: z.boolean(),
  needsRestart: z.boolean().describe("It has been changed, and the change waits for a restart"),
  unit: z.string().optional(),
  choices: z.array(z.string()).optional(),
  description: z.string().optional(),
});

export type ConfigurationEntryView = z.input<typeof entry>;

export const changeResult = statusResult.extend({ needsRestart: z.boolean() });

export const getConfiguration = defineCommand({
  name: "get-configuration",
  summary: "Read the charger's configuration keys, or its variables",
  readOnly: true,
  input: z.strictObject({}),
  result: z.object({ entries: z.array(entry) }),
  singleOnly: true,
  async run(target) {
    const { list, listStatuses, readList } = target.protocol.configuration;
    const reply = await send(target, list());
    if (listStatuses) requireStatus(reply.payload, listStatuses);
    const changes = await findConfigurationChanges(target.store.db, target.station.id);
    const entries = readList(reply).map(({ key, value, ...rest }) => ({
      key,
      ...rest,
      value: shownValue(key, value),
      secret: isSecretKey(key),
      needsRestart: changes.some((change) => change.needsRestart === 1 && change.key === key.toLowerCase()),
    }));
    return { entries: entries.sort((a, b) => a.key.localeCompare(b.key, "en")) };
  },
});

export const keyName = z
  .string()
  .trim()
  .regex(/^[ -~]{1,220}$/, "must be a key's name")
  .describe("Such as HeartbeatInterval in OCPP 1.6, and OCPPCommCtrlr.HeartbeatInterval in 2.x");

export const change = z.strictObject({
  key: keyName.refine(
    (key) => !isPasswordKey(key),
    "is the charger's password, which change-password changes at both ends",
  ),
  value: z
    .string()
    .max(1000)
    .regex(/^\P{Cc}*$/u, "must hold no control characters"),
});

type Change = z.infer<typeof change>;

export const setConfiguration = defineCommand({
  name: "set-configuration",
  summary: "Change a configuration key, or a variable",
  input: change.extend({ confirm }),
  result: changeResult,
  idempotent: true,
  async run(target, { confirm, ...wanted }) {
    checkChange(target, wanted, confirm);
    const result = await writeKey(target, wanted.key, wanted.value).catch(async (error: unknown) => {
      if (hasCode(error, "noAnswer")) await noteUnanswered(target, [wanted]);
      throw error;
    });
    await recordChanges(target, [{ ...wanted, needsRestart: result.needsRestart }]);
    return result;
  },
});

/** Throws unless the change may be sent. */
export function checkChange(target: Target, { key, value }: Change, isConfirmed: boolean): void {
  requireKey(target, key);
  checkType(target, key, value);
  const risk = findRisk(target.protocol, key, value);
  if (risk && !isConfirmed) throw new Problem("conflict", risk.code, `${risk.detail} Confirm to go ahead.`);
}

export function requireKey({ protocol }: Target, key: string): void {
  if (!protocol.configuration.isKey(key))
    throw new Problem("invalid", "invalidRequest", `In OCPP 2.x a key is Component.Variable, unlike ${key}.`);
}

function blinds({ protocol }: Target, { key, value }: Change): boolean {
  return findRisk(protocol, key, value)?.code === "blindsCutOff";
}

/** The charger may have made these changes. */
export async function noteUnanswered(target: Target, changes: Change[]): Promise<void> {
  if (changes.some((each) => blinds(target, each)))
    await target.store.write(({ db }) => updateStation(db, target.station.id, { cutOffBlind: 1 }), {
      guard: guards.station(target.station.id),
    });
}

/** Stores the changes that the charger has accepted. */
export async function recordChanges(target: Target, made: (Change & { needsRestart: boolean })[]): Promise<void> {
  const { store, station, protocol, changes } = target;
  const isBlinded = made.some((each) => blinds(target, each));
  await store.write(
    async ({ db }) => {
      for (const { key, value, needsRestart } of made) {
        await saveConfigurationChange(db, {
          stationId: station.id,
          key: key.toLowerCase(),
          value: isCutOffKey(protocol, key) ? value : null,
          blinds: blinds(target, { key, value }) ? 1 : 0,
          needsRestart: needsRestart ? 1 : 0,
        });
      }
      if (isBlinded) await updateStation(db, station.id, { cutOffBlind: 1 });
    },
    { guard: guards.station(station.id) },
  );
  if (!isBlinded && station.cutOffBlind && made.some(({ key }) => isCutOffKey(protocol, key)))
    await prepareCutOff(target, station.id);
  changes.publish({ type: "station", id: station.id });
}

export async function writeKey(target: Target, key: string, value: string): Promise<z.input<typeof changeResult>> {
  const { configuration } = target.protocol;
  const { payload } = await send(target, configuration.writeKeys.request([{ key, value }]));
  const status = requireStatus(configuration.readChange(payload), ["Accepted", "RebootRequired"]);
  return { status, needsRestart: status === "RebootRequired" };
}

/** Null for a secret. */
export function shownValue(key: string, value: string | null): string | null {
  return isSecretKey(key) || value === null ? null : withoutCredentials(value);
}

/** Some chargers accept any text, and then read it as 0. */
function checkType({ protocol }: Target, key: string, value: string): void {
  const type = protocol.configuration.typeOfKey?.(key);
  const isWrong = type === "boolean" ? !/^(true|false)$/i.test(value) : type === "integer" && !/^\d+$/.test(value);
  const wanted = type === "boolean" ? "true or false" : "a whole number";
  if (isWrong) throw new Problem("invalid", "invalidRequest", `${key} must be ${wanted}.`);
}
