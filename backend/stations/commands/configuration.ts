import { z } from "zod";
import { VALUE_TYPES } from "../../ocpp/requests.ts";
import { Problem } from "../../platform/problem.ts";
import { findConfigurationChanges, saveConfigurationChange } from "../../store/stations/configuration-changes.ts";
import { updateStation } from "../../store/stations/stations.ts";
import { findRisk, isCutOffKey, isPasswordKey, isSecretKey, withoutCredentials } from "../configuration-risks.ts";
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
      value: isSecretKey(key) || value === null ? null : withoutCredentials(value),
      secret: isSecretKey(key),
      needsRestart: changes.some((change) => change.needsRestart === 1 && change.key === key.toLowerCase()),
    }));
    return { entries: entries.sort((a, b) => a.key.localeCompare(b.key, "en")) };
  },
});

export const setConfiguration = defineCommand({
  name: "set-configuration",
  summary: "Change a configuration key, or a variable",
  input: z.strictObject({
    key: z
      .string()
      .trim()
      .regex(/^[ -~]{1,220}$/, "must be a key's name")
      .refine((key) => !isPasswordKey(key), "is the charger's password, which change-password changes at both ends")
      .describe("Such as HeartbeatInterval in OCPP 1.6, and OCPPCommCtrlr.HeartbeatInterval in 2.x"),
    value: z
      .string()
      .max(1000)
      .regex(/^\P{Cc}*$/u, "must hold no control characters"),
    confirm,
  }),
  result: changeResult,
  idempotent: true,
  async run(target, { key, value, confirm }) {
    const { store, station, protocol, changes } = target;
    checkType(target, key, value);
    const risk = findRisk(protocol, key, value);
    if (risk && !confirm) throw new Problem("conflict", risk.code, `${risk.detail} Confirm to go ahead.`);

    const blinds = risk?.code === "blindsCutOff";
    const markBlind = (): Promise<void> => store.write(({ db }) => updateStation(db, station.id, { cutOffBlind: 1 }));
    const result = await writeKey(target, key, value).catch(async (error: unknown) => {
      if (blinds && error instanceof Problem && error.code === "noAnswer") await markBlind();
      throw error;
    });
    const affectsCutOff = isCutOffKey(protocol, key);
    await store.write(({ db }) =>
      saveConfigurationChange(db, {
        stationId: station.id,
        key: key.toLowerCase(),
        value: affectsCutOff ? value : null,
        blinds: blinds ? 1 : 0,
        needsRestart: result.needsRestart ? 1 : 0,
      }),
    );
    if (blinds) await markBlind();
    else if (affectsCutOff && station.cutOffBlind) await prepareCutOff(target, station.id);
    changes.publish({ type: "station", id: station.id });
    return result;
  },
});

export async function writeKey(target: Target, key: string, value: string): Promise<z.input<typeof changeResult>> {
  const { configuration } = target.protocol;
  const call = configuration.writeKey(key, value);
  if (!call) throw new Problem("invalid", "invalidRequest", `In OCPP 2.x a key is Component.Variable, unlike ${key}.`);
  const { payload } = await send(target, call);
  const status = requireStatus(configuration.readChange(payload), ["Accepted", "RebootRequired"]);
  return { status, needsRestart: status === "RebootRequired" };
}

/** Some chargers accept any text, and then read it as 0. */
function checkType({ protocol }: Target, key: string, value: string): void {
  const type = protocol.configuration.typeOfKey?.(key);
  const isWrong = type === "boolean" ? !/^(true|false)$/i.test(value) : type === "integer" && !/^\d+$/.test(value);
  const wanted = type === "boolean" ? "true or false" : "a whole number";
  if (isWrong) throw new Problem("invalid", "invalidRequest", `${key} must be ${wanted}.`);
}
