import type { Selectable } from "kysely";
import type { Address } from "viem";
import type { Db, Tables } from "../schema.ts";

export type StaffMember = Selectable<Tables["staff"]>;
export type StaffKey = Pick<StaffMember, "owner" | "address">;

/** Anyone with a station can invite a wallet, so it is shown only so many. */
const MAX_EMPLOYERS_LISTED = 100;

export function findStaffMember(db: Db, { owner, address }: StaffKey): Promise<StaffMember | undefined> {
  return db
    .selectFrom("staff")
    .selectAll()
    .where("owner", "=", owner)
    .where("address", "=", address)
    .executeTakeFirst();
}

export function findStaff(db: Db, owner: Address): Promise<StaffMember[]> {
  return db
    .selectFrom("staff")
    .selectAll()
    .where("owner", "=", owner)
    .orderBy("invitedAtMs")
    .orderBy("address")
    .execute();
}

/** A wallet's places on owners' staffs: those that it has accepted, and then the newest invitations. */
export function findEmployments(db: Db, address: Address): Promise<StaffMember[]> {
  return db
    .selectFrom("staff")
    .selectAll()
    .where("address", "=", address)
    .orderBy((row) => row("acceptedAtMs", "is", null))
    .orderBy("invitedAtMs", "desc")
    .limit(MAX_EMPLOYERS_LISTED)
    .execute();
}

export async function saveStaffMember(db: Db, member: StaffMember): Promise<void> {
  await db
    .insertInto("staff")
    .values(member)
    .onConflict((conflict) => conflict.columns(["owner", "address"]).doUpdateSet(member))
    .execute();
}

export async function deleteStaffMember(db: Db, { owner, address }: StaffKey): Promise<void> {
  await db.deleteFrom("staff").where("owner", "=", owner).where("address", "=", address).execute();
}
