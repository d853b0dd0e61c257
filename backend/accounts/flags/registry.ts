import { z } from "zod";

export interface FlagSpec<Value> {
  /** For the operator: what it switches, and what happens without it. */
  description: string;
  /** Null is no value: it clears an override. */
  schema: z.ZodType<Value>;
  default: Value;
}

function toggle(isOnByDefault: boolean, description: string): FlagSpec<boolean> {
  return { description, schema: z.boolean(), default: isOnByDefault };
}

/** Every feature flag, as `name: toggle(true, "What it switches")`. Code reads one with `resolveFlag`. */
export const FLAGS = {
  plugAndCharge: toggle(
    true,
    "Plug & Charge. Off, no contract certificate authorises, and no certificate or status is fetched.",
  ),
  plugAndChargeHashData: toggle(
    true,
    "Plug & Charge on a charger's word that it has checked the chain. Off, it must send the chain itself.",
  ),
  smartCharging: toggle(
    true,
    "Charging to a target at the lowest price. Off, vehicles charge at once. Site limits and plain starts hold all the same.",
  ),
} satisfies Record<string, FlagSpec<boolean>>;

export type FlagKey = keyof typeof FLAGS;
export type FlagValue<Key extends FlagKey> = (typeof FLAGS)[Key]["default"];

export const FLAG_SPECS: ReadonlyMap<string, FlagSpec<unknown>> = new Map(Object.entries(FLAGS));
