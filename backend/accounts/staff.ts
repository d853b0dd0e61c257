import type { Clock } from "../domain/time/clock.ts";
import { Problem } from "../platform/problem.ts";
import {
  deleteStaffMember,
  findStaff,
  findStaffMember,
  type StaffKey,
  type StaffMember,
  saveStaffMember,
} from "../store/accounts/staff.ts";
import { ownsStation } from "../store/chain/admissions.ts";
import type { Changes } from "../store/changes.ts";
import type { Db } from "../store/schema.ts";
import type { Store } from "../store/store.ts";

interface StaffContext {
  store: Store;
  changes: Changes;
  clock: Clock;
}

export const MAX_STAFF = 100;

/** Invites a wallet, or changes the name and role of one that has been invited. */
export function inviteStaff(
  context: StaffContext,
  invitation: Pick<StaffMember, "owner" | "address" | "name" | "role">,
): Promise<StaffMember> {
  const { owner, address } = invitation;
  return edit(context, invitation, async (db, before) => {
    if (owner === address) throw new Problem("invalid", "invalidRequest", "That is your own wallet.");
    if (!before && !(await ownsStation(db, owner)))
      throw new Problem("conflict", "notAdmitted", "You can invite staff once you have a station.");
    if (!before && (await findStaff(db, owner)).length >= MAX_STAFF)
      throw new Problem("conflict", "tooManyStaff", `An owner can have ${MAX_STAFF} staff. Remove one first.`);
    const member = { invitedAtMs: context.clock.nowMs(), acceptedAtMs: null, ...before, ...invitation };
    await saveStaffMember(db, member);
    return member;
  });
}

export function acceptInvitation(context: StaffContext, key: StaffKey): Promise<void> {
  return edit(context, key, async (db, invited) => {
    if (!invited) throw unknownStaff();
    await saveStaffMember(db, { ...invited, acceptedAtMs: invited.acceptedAtMs ?? context.clock.nowMs() });
  });
}

/** Either side may end it, whether or not the invitation was accepted. */
export function removeStaff(context: StaffContext, key: StaffKey): Promise<void> {
  return edit(context, key, async (db, member) => {
    if (!member) throw unknownStaff();
    await deleteStaffMember(db, key);
  });
}

function edit<Result>(
  { store, changes }: StaffContext,
  key: StaffKey,
  job: (db: Db, member: StaffMember | undefined) => Promise<Result>,
): Promise<Result> {
  return store.write(async ({ db, afterCommit }) => {
    for (const address of [key.owner, key.address]) afterCommit(() => changes.publish({ type: "account", address }));
    return job(db, await findStaffMember(db, key));
  });
}

function unknownStaff(): Problem {
  return new Problem("notFound", "unknownStaff", "There is no such invitation or member of staff.");
}
