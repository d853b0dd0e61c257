import { stationKey } from "../../contract/ids.ts";
import type { Clock } from "../../domain/time/clock.ts";
import { Problem } from "../../platform/problem.ts";
import { type FlagTarget, saveOverride } from "../../store/accounts/flags.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import type { Changes } from "../../store/changes.ts";
import type { Store } from "../../store/store.ts";
import { FLAG_SPECS } from "./registry.ts";

/** Sets overrides, all or none. Null clears one. */
export async function overrideFlags(
  { store, changes, clock }: { store: Store; changes: Changes; clock: Clock },
  target: FlagTarget,
  values: Record<string, unknown>,
): Promise<void> {
  const checked = Object.entries(values).map(([key, value]) => ({ key, value: checkValue(key, value) }));
  await store.write(async ({ db, afterCommit }) => {
    if (target.level === "station" && !(await findAdmission(db, stationKey(target.target))))
      throw new Problem("notFound", "unknownStation", `There is no station ${target.target}.`);
    for (const { key, value } of checked) {
      await saveOverride(db, { ...target, key, value, setAtMs: clock.nowMs() });
      afterCommit(() => changes.publish({ type: "flag", id: key }));
    }
  });
}

function checkValue(key: string, value: unknown): unknown {
  const spec = FLAG_SPECS.get(key);
  if (!spec) {
    const known = [...FLAG_SPECS.keys()].join(", ");
    throw new Problem("invalid", "unknownFlag", `There is no flag ${key}. The flags are: ${known}.`);
  }
  if (value === null) return null;
  const { data, error } = spec.schema.safeParse(value);
  if (error) throw new Problem("invalid", "invalidFlagValue", `${key}: ${error.issues[0]?.message}`);
  return data;
}
