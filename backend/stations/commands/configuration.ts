import { z } from "zod";
import { VALUE_TYPES } from "../../ocpp/requests.ts";
import * as v2 from "../../ocpp/v2/variables.ts";
import * as v16 from "../../ocpp/v16/keys.ts";
import { standardKey } from "../../ocpp/v16/standard-keys.ts";
import { Problem } from "../../platform/problem.ts";
import { findConfigurationChanges, saveConfigurationChange } from "../../store/stations/configuration-changes.ts";
import { updateStation } from "../../store/stations/stations.ts";
import { findRisk, isCutOffKey, isPasswordKey, isSecretKey, withoutCredentials } from "../configuration-risks.ts";
import { prepareCutOff } from "../presence.ts";
import { defineCommand, statusResult, type Target } from "./command.ts";
import { confirm } from "./inputs.ts";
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
    const ocpp = target.version === "1.6" ? v16 : v2;
    const reply = await send(target, ocpp.getConfiguration());
    if (target.version !== "1.6") requireStatus(reply.payload, ["Accepted", "EmptyResultSet"]);
    const changes = await findConfigurationChanges(target.store.db, target.station.id);
    const entries = ocpp.readConfiguration(reply).map(({ key, value, ...rest }) => ({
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
    const { store, station, version, changes } = target;
    if (version === "1.6") checkType(key, value);
    const risk = findRisk(version, key, value);
    if (risk && !confirm) throw new Problem("conflict", risk.code, `${risk.detail} Confirm to go ahead.`);

    const blinds = risk?.code === "blindsCutOff";
    const warn = (): Promise<void> => store.write(({ db }) => updateStation(db, station.id, { cutOffBlind: 1 }));
    const result = await writeKey(target, key, value).catch(async (error: unknown) => {
      if (blinds && error instanceof Problem && error.code === "noAnswer") await warn();
      throw error;
    });
    const isKept = isCutOffKey(version, key);
    await store.write(({ db }) =>
      saveConfigurationChange(db, {
        stationId: station.id,
        key: key.toLowerCase(),
        value: isKept ? value : null,
        blinds: blinds ? 1 : 0,
        needsRestart: result.needsRestart ? 1 : 0,
      }),
    );
    if (blinds) await warn();
    else if (isKept && station.cutOffBlind) await prepareCutOff(target, station.id);
    changes.publish({ type: "station", id: station.id });
    return result;
  },
});

export async function writeKey(target: Target, key: string, value: string): Promise<z.input<typeof changeResult>> {
  const ocpp = target.version === "1.6" ? v16 : v2;
  const call = ocpp.setConfiguration(key, value);
  if (!call) throw new Problem("invalid", "invalidRequest", `In OCPP 2.x a key is Component.Variable, unlike ${key}.`);
  const status = requireStatus(ocpp.readChange((await send(target, call)).payload), ["Accepted", "RebootRequired"]);
  return { status, needsRestart: status === "RebootRequired" };
}

/** Some chargers accept any text, and then read it as 0. */
function checkType(key: string, value: string): void {
  const type = standardKey(key)?.type;
  const isWrong = type === "boolean" ? !/^(true|false)$/i.test(value) : type === "integer" && !/^\d+$/.test(value);
  const wanted = type === "boolean" ? "true or false" : "a whole number";
  if (isWrong) throw new Problem("invalid", "invalidRequest", `${key} must be ${wanted}.`);
}
