import { z } from "zod";
import { includedTax } from "../../domain/pricing/tax.ts";
import { line, paragraphs } from "../../platform/line.ts";
import { Problem } from "../../platform/problem.ts";
import { findSeller, type Seller, saveSeller } from "../../store/accounts/sellers.ts";
import { findPlace } from "../../store/stations/places.ts";
import { type Caller, walletOf } from "../caller.ts";
import { route } from "../route.ts";
import { amountText } from "../schemas/common.ts";
import type { Services } from "../services.ts";
import { getSessionAsDriver } from "./customer/sessions.ts";

const sellerSchema = z.strictObject({
  name: line(200),
  address: paragraphs(500),
  taxId: line(50).nullable().default(null),
  taxPercent: z.number().min(0).max(100).nullable().default(null).meta({ description: "The tax that prices include" }),
});

export type SellerView = z.output<typeof sellerSchema>;

function sellerView(seller: Seller | undefined): SellerView | null {
  if (!seller) return null;
  const { name, address, taxId, taxPercent } = seller;
  return { name, address, taxId, taxPercent };
}

async function readOwnSeller({ store }: Services, { caller }: { caller: Caller }): Promise<SellerView | null> {
  return sellerView(await findSeller(store.db, walletOf(caller)));
}

export const sellerRoutes = [
  route({
    method: "get",
    path: "/api/owner/seller",
    summary: "Who the signed-in owner is on receipts. Null until they have said",
    access: "wallet",
    reply: sellerSchema.nullable(),
    handle: readOwnSeller,
  }),
  route({
    method: "put",
    path: "/api/owner/seller",
    summary: "Set the seller's details on receipts. Earlier receipts keep theirs",
    access: "wallet",
    body: sellerSchema,
    reply: sellerSchema,
    auditSubject: readOwnSeller,
    handle: async ({ store, clock }, { caller, body }) => {
      await store.write(({ db }) => saveSeller(db, { ...body, owner: walletOf(caller) }, clock.nowMs()));
      return body;
    },
  }),
  route({
    method: "get",
    path: "/api/customer/sessions/{id}/sale",
    summary: "For a receipt for expenses: who sold a settled charge, where, and the tax within its cost",
    access: "token",
    reply: z.object({
      seller: sellerSchema.nullable().meta({ description: "Null if the owner has given no details" }),
      location: z.object({ name: z.string(), address: z.string().nullable() }).nullable(),
      taxIncluded: amountText.nullable().meta({ description: "Null if the seller has stated no rate" }),
    }),
    handle: async (services, { caller, params }) => {
      const { db } = services.store;
      const { status, owner, stationId, cost, createdAtMs } = await getSessionAsDriver(services, caller, params.id);
      if (status !== "settled" || !owner)
        throw new Problem("conflict", "notSettled", `Only a settled session has a receipt, and this one is ${status}.`);
      const seller = sellerView(await findSeller(db, owner, createdAtMs));
      const location = await findPlace(db, stationId ?? "", createdAtMs);
      const taxPercent = seller?.taxPercent ?? null;
      return {
        seller,
        location: location ? { name: location.name, address: location.address } : null,
        taxIncluded: taxPercent === null ? null : String(includedTax(cost, taxPercent)),
      };
    },
  }),
];
