import type { CallOutcome } from "./call-queue.ts";
import type { CutOffOptions, CutOffReadiness } from "./events.ts";
import type { Configuration, CutOffSettings, Setting } from "./features.ts";
import { text } from "./lenient.ts";
import type { Call } from "./requests.ts";

const ENERGY = "Energy.Active.Import.Register";
const POWER = "Power.Active.Import";

interface Requirement {
  setting: Setting;
  /** Best first. */
  values: string[];
  /** Whether the charger's present value is good enough. */
  isMetBy(current: string): boolean;
  /** Without it the cut-off is blind: it may get no readings in time. */
  essential?: boolean;
}

type Send = (call: Call) => Promise<CallOutcome>;

/** One pass over a charger's settings. */
interface Pass {
  configuration: Configuration;
  send: Send;
  avoided: string[];
  written: Set<string>;
  rejected: string[];
}

export const NOT_PREPARED: CutOffReadiness = { refused: [], blind: true, written: [], rejected: [] };

function requirements(names: CutOffSettings, sampleIntervalSeconds: number): Requirement[] {
  const seconds = Math.max(1, Math.round(sampleIntervalSeconds));
  const hasEnergy = (current: string): boolean => current.split(",").some((name) => name.trim() === ENERGY);
  const exactly = (setting: Setting, value: string): Requirement => ({
    setting,
    values: [value],
    isMetBy: (current) => current.toLowerCase() === value,
  });
  return [
    {
      setting: names.sampleInterval,
      values: [String(seconds)],
      isMetBy: (current) => Number(current) > 0 && Number(current) <= seconds,
      essential: true,
    },
    {
      setting: names.sampledMeasurands,
      values: [`${ENERGY},${POWER},SoC`, `${ENERGY},${POWER}`, ENERGY],
      isMetBy: hasEnergy,
      essential: true,
    },
    ...names.boundaryMeasurands.map((setting) => ({ setting, values: [ENERGY], isMetBy: hasEnergy })),
    exactly(names.stopOnInvalidId, "true"),
    exactly(names.energyOnInvalidId, "0"),
    ...names.localAuthorization.map((setting) => exactly(setting, "false")),
  ];
}

export function settingName({ component, name }: Setting): string {
  return component ? `${component}.${name}` : name;
}

/** What a value does to the cut-off, if it breaks a requirement. The name is in lower case. */
export function findWeakening(
  names: CutOffSettings,
  sampleIntervalSeconds: number,
  name: string,
  value: string,
): "blind" | "weaker" | undefined {
  const requirement = requirements(names, sampleIntervalSeconds).find(
    ({ setting }) => settingName(setting).toLowerCase() === name,
  );
  if (!requirement || requirement.isMetBy(value)) return undefined;
  return requirement.essential ? "blind" : "weaker";
}

/** Writes one setting per call: chargers limit the items in a message, and a start or stop can be sent in between. */
export async function prepareCutOff(
  configuration: Configuration,
  { sampleIntervalSeconds, chosen = {}, avoided = [] }: CutOffOptions,
  send: Send,
): Promise<CutOffReadiness> {
  const unmet: Requirement[] = [];
  const pass: Pass = { configuration, send, avoided, written: new Set(), rejected: [] };
  for (const requirement of requirements(configuration.cutOff, sampleIntervalSeconds)) {
    const chosenValue = chosen[settingName(requirement.setting).toLowerCase()];
    const isSet = await apply(
      chosenValue === undefined ? requirement : { ...requirement, values: [chosenValue] },
      pass,
    );
    if (!isSet || (chosenValue !== undefined && !requirement.isMetBy(chosenValue))) unmet.push(requirement);
  }
  return {
    refused: unmet.map(({ setting }) => settingName(setting)),
    blind: unmet.some((requirement) => requirement.essential),
    written: [...pass.written],
    rejected: pass.rejected,
  };
}

async function apply(
  { setting, values, isMetBy }: Requirement,
  { configuration, send, avoided, written, rejected }: Pass,
): Promise<boolean> {
  const name = settingName(setting);
  for (const value of values) {
    if (avoided.includes(name) || avoided.includes(`${name}=${value}`)) continue;
    const outcome = await send(configuration.write(setting, value));
    if (outcome.kind !== "offline" && outcome.kind !== "busy") written.add(name);
    if (outcome.kind === "error") continue;
    if (outcome.kind !== "result") return false;
    const status = text(configuration.readChange(outcome.payload).status)?.toLowerCase();
    if (status === "accepted") return true;
    // Reading it back would show the new value, which is not yet in effect.
    if (status === "rebootrequired") return false;
    rejected.push(`${name}=${value}`);
  }
  // A read-only setting may already be right.
  const outcome = await send(configuration.read(setting));
  const current = outcome.kind === "result" ? configuration.readValue(outcome.payload, setting) : undefined;
  return isMetBy(typeof current === "boolean" ? String(current) : (text(current) ?? ""));
}
