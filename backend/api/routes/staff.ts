import { z } from "zod";
import { acceptInvitation, inviteStaff, MAX_STAFF, removeStaff } from "../../accounts/staff.ts";
import { STAFF_ROLES } from "../../domain/access/staff.ts";
import { line } from "../../platform/line.ts";
import { findStaff, findStaffMember, type StaffMember } from "../../store/accounts/staff.ts";
import { type Caller, walletOf } from "../caller.ts";
import { route } from "../route.ts";
import { address, addressText, iso, timeText } from "../schemas/common.ts";
import type { Services } from "../services.ts";

const byAddress = z.object({ address });
const memberSchema = z.object({
  address: addressText,
  name: z.string(),
  role: z.enum(STAFF_ROLES),
  invitedAt: timeText,
  acceptedAt: timeText.nullable().meta({ description: "Until then the wallet has no right" }),
});

export type StaffView = z.input<typeof memberSchema>;

function memberView({ address, name, role, invitedAtMs, acceptedAtMs }: StaffMember): StaffView {
  return { address, name, role, invitedAt: iso(invitedAtMs), acceptedAt: iso(acceptedAtMs) };
}

async function readMember(
  { store }: Services,
  { caller, params }: { caller: Caller; params: z.output<typeof byAddress> },
): Promise<StaffView | undefined> {
  const member = await findStaffMember(store.db, { owner: walletOf(caller), ...params });
  return member && memberView(member);
}

export const staffRoutes = [
  route({
    method: "get",
    path: "/api/owner/staff",
    summary: "The wallets that the signed-in owner has invited",
    access: "wallet",
    reply: z.object({ items: z.array(memberSchema).max(MAX_STAFF) }),
    handle: async ({ store }, { caller }) => ({ items: (await findStaff(store.db, walletOf(caller))).map(memberView) }),
  }),
  route({
    method: "put",
    path: "/api/owner/staff/{address}",
    summary: "Invite a member of staff, or change their name or role",
    access: "wallet",
    params: byAddress,
    body: z.strictObject({ name: line(100), role: z.enum(STAFF_ROLES) }),
    reply: memberSchema,
    auditSubject: readMember,
    handle: async (services, { caller, params, body }) =>
      memberView(await inviteStaff(services, { owner: walletOf(caller), ...params, ...body })),
  }),
  route({
    method: "delete",
    path: "/api/owner/staff/{address}",
    summary: "Remove a member of staff",
    access: "wallet",
    params: byAddress,
    reply: z.object({}),
    auditSubject: readMember,
    handle: (services, { caller, params }) =>
      removeStaff(services, { owner: walletOf(caller), ...params }).then(() => ({})),
  }),
  route({
    method: "put",
    path: "/api/profile/employers/{address}",
    summary: "Accept an owner's invitation to their staff",
    access: "wallet",
    params: byAddress,
    reply: z.object({}),
    handle: (services, { caller, params }) =>
      acceptInvitation(services, { owner: params.address, address: walletOf(caller) }).then(() => ({})),
  }),
  route({
    method: "delete",
    path: "/api/profile/employers/{address}",
    summary: "Decline an owner's invitation, or leave their staff",
    access: "wallet",
    params: byAddress,
    reply: z.object({}),
    handle: (services, { caller, params }) =>
      removeStaff(services, { owner: params.address, address: walletOf(caller) }).then(() => ({})),
  }),
];
