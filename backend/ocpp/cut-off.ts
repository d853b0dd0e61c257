import type { Call } from "./call.ts";
import type { CallOutcome } from "./call-queue.ts";
import type { CutOffOptions, CutOffReadiness } from "./events.ts";
import type { Configuration, CutOffSettings, Setting } from "./features.ts";
import { text } from "./lenient.ts";

const ENERGY = "Energy.Active.Import.Register";
const POWER = "Power.Active.Import";

interface Wish {
  setting: Setting;
  /** Best first. */
  values: string[];
  /** Whether a value that the charger insists on will do. */
  isMetBy(current: string): boolean;
  /** The cut-off is blind without it. */
  vital?: boolean;
}

type Ask = (call: Call) => Promise<CallOutcome>;

function wishes(names: CutOffSettings, sampleIntervalSeconds: number): Wish[] {
  const seconds = Math.max(1, Math.round(sampleIntervalSeconds));
  const hasEnergy = (current: string): boolean => current.split(",").some((name) => name.trim() === ENERGY);
  const exactly = (setting: Setting, value: string): Wish => ({
    setting,
    values: [value],
    isMetBy: (current) => current.toLowerCase() === value,
  });
  return [
    {
      setting: names.sampleInterval,
      values: [String(seconds)],
      isMetBy: (current) => Number(current) > 0 && Number(current) <= seconds,
      vital: true,
    },
    {
      setting: names.sampledMeasurands,
      values: [`${ENERGY},${POWER},SoC`, `${ENERGY},${POWER}`, ENERGY],
      isMetBy: hasEnergy,
      vital: true,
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

/** What a value does to the cut-off, if it goes against a wish. The name is in lower case. */
export function findWeakening(
  names: CutOffSettings,
  sampleIntervalSeconds: number,
  name: string,
  value: string,
): "blind" | "weaker" | undefined {
  const wish = wishes(names, sampleIntervalSeconds).find(({ setting }) => settingName(setting).toLowerCase() === name);
  if (!wish || wish.isMetBy(value)) return undefined;
  return wish.vital ? "blind" : "weaker";
}

/** Sets one thing per call: chargers limit the items in a message, and a start or stop can slip in between. */
export async function prepareCutOff(
  configuration: Configuration,
  { sampleIntervalSeconds, chosen = {} }: CutOffOptions,
  ask: Ask,
): Promise<CutOffReadiness> {
  const unmet: Wish[] = [];
  for (const wish of wishes(configuration.cutOff, sampleIntervalSeconds)) {
    const own = chosen[settingName(wish.setting).toLowerCase()];
    const isSet = await fulfil(own === undefined ? wish : { ...wish, values: [own] }, configuration, ask);
    if (!isSet || (own !== undefined && !wish.isMetBy(own))) unmet.push(wish);
  }
  return {
    refused: unmet.map(({ setting }) => settingName(setting)),
    blind: unmet.some((wish) => wish.vital),
  };
}

async function fulfil({ setting, values, isMetBy }: Wish, configuration: Configuration, ask: Ask): Promise<boolean> {
  for (const value of values) {
    const outcome = await ask(configuration.write(setting, value));
    if (outcome.kind === "error") continue;
    if (outcome.kind !== "result") return false;
    const status = text(configuration.readChange(outcome.payload).status)?.toLowerCase();
    if (status === "accepted") return true;
    // Reading it back would show the new value, which is not yet in effect.
    if (status === "rebootrequired") return false;
  }
  // A read-only setting may already be right.
  const outcome = await ask(configuration.read(setting));
  const current = outcome.kind === "result" ? configuration.readValue(outcome.payload, setting) : undefined;
  return isMetBy(typeof current === "boolean" ? String(current) : (text(current) ?? ""));
}
