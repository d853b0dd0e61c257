import type { Address } from "viem";
import type { ProfileView } from "../../../backend/api/routes/profile.ts";
import { allows, type Standing } from "../../../backend/domain/access/staff.ts";
import { useMe, useProfile } from "../../api/profile.ts";
import { stored, watched } from "../../api/stored.ts";
import { shortHex } from "../../format/quantities.ts";

export type Employer = ProfileView["employers"][number];

const lastChosen = stored("lastChosenOwner", "");
/** Each tab has its own, so that a choice in one cannot redirect a form that is open in another. */
const chosen = watched(lastChosen.get());

/** @param owner An employer, or the signed-in wallet itself. */
export function chooseOwner(owner: string): void {
  lastChosen.set(owner);
  chosen.set(owner);
}

/** The owner for whom this tab works. Undefined if the wallet works for itself. */
export function useEmployer(): Employer | undefined {
  const [me, owner] = [useProfile().data, chosen.use()];
  if (!me || owner === me.address) return undefined;
  const employers = me.employers.filter(({ accepted }) => accepted);
  return employers.find(({ address }) => address === owner) ?? (me.roles.includes("owner") ? undefined : employers[0]);
}

/** Whose stations the page shows. */
export function useOwner(): Address {
  const { address } = useMe();
  return useEmployer()?.address ?? address;
}

/** Spares staff the controls that the server would refuse them. */
export function useMay(): (needed: Standing) => boolean {
  const held = useEmployer()?.role ?? "owner";
  return (needed) => allows(held, needed);
}

/** Anybody can take any name, so the address stands beside it. */
export function employerName({ name, address }: Employer): string {
  return name ? `${name} (${shortHex(address)})` : shortHex(address);
}
