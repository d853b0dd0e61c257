import { z } from "zod";
import { CARD_KINDS, type Card } from "../../../domain/sessions/card.ts";
import { line } from "../../../platform/line.ts";
import { changeCard, getCard, linkCard, unlinkCard } from "../../../sessions/cards/registry.ts";
import { listCards } from "../../../store/sessions/cards.ts";
import { walletOf } from "../../caller.ts";
import { route } from "../../route.ts";
import { byId, instant, iso, mapPage, page, pageQuery, timeText } from "../../schemas/common.ts";
import { writeForDriver } from "../../write-for-driver.ts";

const cardSchema = z.object({
  id: z.string(),
  token: z.string(),
  kind: z.enum(CARD_KINDS),
  name: z.string(),
  expiresAt: timeText.nullable(),
  blocked: z.boolean(),
  parentId: z.string().nullable(),
  vehicleId: z.string().nullable().meta({ description: "The vehicle whose port it is, or that it stands for" }),
  createdAt: timeText,
});

const settingsSchema = z
  .strictObject({
    name: line(100),
    expiresAt: instant.nullable(),
    blocked: z.boolean(),
    parentId: byId.shape.id.nullable(),
  })
  .partial();

const newCardSchema = settingsSchema.required({ name: true }).extend({
  token: line(80).meta({ description: "The tag's UID, the vehicle's MAC address or the eMAID, in any usual spelling" }),
  kind: z.enum(CARD_KINDS).default("rfid"),
});

export type CardView = z.input<typeof cardSchema>;
export type CardChanges = z.input<typeof settingsSchema>;
export type CardRequest = z.input<typeof newCardSchema>;

function cardView({ id, token, kind, name, expiresAtMs, blocked, parentId, vehicleId, createdAtMs }: Card): CardView {
  return {
    id,
    token,
    kind,
    name,
    expiresAt: iso(expiresAtMs),
    blocked,
    parentId,
    vehicleId,
    createdAt: iso(createdAtMs),
  };
}

export const customerCardRoutes = [
  route({
    method: "get",
    path: "/api/customer/cards",
    summary: "The signed-in driver's cards",
    access: "wallet",
    query: pageQuery,
    reply: page(cardSchema),
    handle: async ({ store }, { caller, query }) =>
      mapPage(await listCards(store.db, walletOf(caller), query), cardView),
  }),
  route({
    method: "post",
    path: "/api/customer/cards",
    summary: "Link an RFID tag, a vehicle's id or an eMAID, to charge from the deposit",
    access: "wallet",
    body: newCardSchema,
    reply: cardSchema,
    status: 201,
    handle: (services, { caller, body: { expiresAt, ...card } }) =>
      writeForDriver(services, caller, (tx, driver) =>
        linkCard(services, tx, driver, { ...card, expiresAtMs: expiresAt }),
      ).then(cardView),
  }),
  route({
    method: "patch",
    path: "/api/customer/cards/{id}",
    summary: "Rename or block a card, or set its expiry or parent",
    access: "wallet",
    body: settingsSchema,
    reply: cardSchema,
    handle: (services, { caller, params, body: { expiresAt, ...changes } }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        const card = await getCard(tx.db, driver, params.id);
        return cardView(await changeCard(services, tx, card, { ...changes, expiresAtMs: expiresAt }));
      }),
  }),
  route({
    method: "delete",
    path: "/api/customer/cards/{id}",
    summary: "Unlink a card",
    access: "wallet",
    reply: z.object({}),
    handle: (services, { caller, params }) =>
      writeForDriver(services, caller, async (tx, driver) => {
        await unlinkCard(services, tx, await getCard(tx.db, driver, params.id));
        return {};
      }),
  }),
];
