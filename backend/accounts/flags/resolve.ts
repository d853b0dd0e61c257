import type { Address } from "viem";
import { stationKey } from "../../contract/ids.ts";
import { type FlagTarget, findOverrides, NETWORK } from "../../store/accounts/flags.ts";
import { findAdmission } from "../../store/chain/admissions.ts";
import type { Db } from "../../store/schema.ts";
import { FLAG_SPECS, type FlagKey, type FlagValue } from "./registry.ts";

/** The station and user for which a flag is resolved. */
export interface FlagSubject {
  stationId?: string;
  /** The person concerned, such as the driver. The station's owner is looked up automatically. */
  user?: Address;
}

/** The station's override, else the user's, else that of the station's owner, else the network's, else the default. */
export async function resolveFlag<Key extends FlagKey>(
  db: Db,
  key: Key,
  subject: FlagSubject = {},
): Promise<FlagValue<Key>> {
  return (await resolveFlags(db, subject)).find((flag) => flag.key === key)?.value as FlagValue<Key>;
}

export async function resolveFlags(db: Db, { stationId, user }: FlagSubject) {
  const owner = stationId === undefined ? undefined : (await findAdmission(db, stationKey(stationId)))?.owner;
  const targets: FlagTarget[] = [
    ...(stationId === undefined ? [] : [{ level: "station" as const, target: stationId }]),
    ...[user, owner].flatMap((target) => (target ? [{ level: "user" as const, target }] : [])),
    NETWORK,
  ];
  const overrides = await findOverrides(db, targets);

  return [...FLAG_SPECS].map(([key, spec]) => {
    // A later release may have changed the flag's type.
    const first = overrides.find((each) => each.key === key && spec.schema.safeParse(each.value).success);
    return { key, value: first ? first.value : spec.default, source: first?.level ?? ("default" as const) };
  });
}
