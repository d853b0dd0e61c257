import type { Address } from "viem";
import { ownsStation } from "../store/chain/admissions.ts";
import { findSubjectEvents } from "../store/chain/log.ts";
import type { Db } from "../store/schema.ts";

export const ROLES = ["driver", "owner", "registrar", "operator"] as const;
export type Role = (typeof ROLES)[number];

/** Anyone is a driver. The chain says who owns a station and who is the registrar, and the settings who operates. */
export async function rolesOf(db: Db, address: Address, operators: Address[]): Promise<Role[]> {
  const hasRole: Record<Role, boolean> = {
    driver: true,
    owner: await ownsStation(db, address),
    registrar: await isRegistrar(db, address),
    operator: operators.includes(address),
  };
  return ROLES.filter((role) => hasRole[role]);
}

export async function isRegistrar(db: Db, address: Address): Promise<boolean> {
  return (await findRegistrar(db)) === address;
}

export async function findRegistrar(db: Db): Promise<Address | null> {
  const latest = (await findSubjectEvents(db, "registrar")).at(-1);
  return latest?.name === "RegistrarSet" ? latest.args.registrar : null;
}
