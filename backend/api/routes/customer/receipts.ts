import { receiptSchema } from "../../../contract/receipts/receipt.ts";
import { receiptOf } from "../../../sessions/receipts/receipt.ts";
import { findSession } from "../../../store/sessions/sessions.ts";
import { route } from "../../route.ts";
import { getSessionAsDriver } from "./sessions.ts";

export const customerReceiptRoute = route({
  method: "get",
  path: "/api/customer/sessions/{id}/receipt",
  summary: "A settled session's receipt, also for the owner who was paid",
  access: "token",
  reply: receiptSchema,
  handle: async (services, { caller, params }) => {
    const { db } = services.store;
    const session = caller.address && (await findSession(db, params.id));
    const isOwnerOnly = session && session.owner === caller.address && session.driver !== caller.address;
    if (isOwnerOnly) return receiptOf(db, session, "owner");
    return receiptOf(db, await getSessionAsDriver(services, caller, params.id), "driver");
  },
});
