import type { Address } from "viem";
import { z } from "zod";
import { ROLES, rolesOf } from "../../accounts/roles.ts";
import { STAFF_ROLES } from "../../domain/access/staff.ts";
import { line } from "../../platform/line.ts";
import { changeProfile, getProfile } from "../../store/accounts/profiles.ts";
import { findEmployments } from "../../store/accounts/staff.ts";
import { accessDenied, walletOf } from "../caller.ts";
import { route } from "../route.ts";
import { addressText, timeZone } from "../schemas/common.ts";
import type { Services } from "../services.ts";

const preferences = z.strictObject({
  name: line(100).nullable(),
  timeZone: timeZone.nullable(),
  theme: z.enum(["system", "light", "dark"]),
});

const profileSchema = preferences.extend({
  address: addressText,
  roles: z.array(z.enum(ROLES)),
  employers: z
    .array(
      z.object({ address: addressText, name: z.string().nullable(), role: z.enum(STAFF_ROLES), accepted: z.boolean() }),
    )
    .meta({ description: "The owners who have invited this wallet to their staff" }),
});

export type ProfileView = z.input<typeof profileSchema>;

async function profileView({ store, operators }: Services, address: Address): Promise<ProfileView> {
  const { db } = store;
  const employers = (await findEmployments(db, address)).map(async ({ owner, role, acceptedAtMs }) => ({
    address: owner,
    name: (await getProfile(db, owner)).name,
    role,
    accepted: acceptedAtMs !== null,
  }));
  return {
    ...(await getProfile(db, address)),
    roles: await rolesOf(db, address, operators),
    employers: await Promise.all(employers),
  };
}

export const profileRoutes = [
  route({
    method: "get",
    path: "/api/profile",
    summary: "Who is signed in, with their roles and preferences. Null if nobody is",
    access: "anyone",
    reply: profileSchema.nullable(),
    handle: async (services, { caller }) => {
      if (caller.credential === "apiToken" && !caller.address) throw accessDenied(caller);
      return caller.address ? profileView(services, caller.address) : null;
    },
  }),
  route({
    method: "patch",
    path: "/api/profile",
    summary: "Change the signed-in wallet's name, time zone or theme",
    access: "wallet",
    body: preferences.partial(),
    reply: profileSchema,
    handle: async (services, { caller, body }) => {
      const address = walletOf(caller);
      await services.store.write(({ db }) => changeProfile(db, address, body));
      services.changes.publish({ type: "account", address });
      return profileView(services, address);
    },
  }),
];
