import type { Selectable } from "kysely";
import type { Address } from "viem";
import { type Card, readEmaid } from "../../domain/sessions/card.ts";
import type { Db, Tables } from "../schema.ts";
import { type Page, type PageRequest, readPage } from "../sql/paging.ts";
import { clearStamps } from "./tallies.ts";

type Row = Selectable<Tables["cards"]>;

function toCard(row: Row): Card {
  return { ...row, blocked: row.blocked === 1 };
}

async function findBy(db: Db, column: "id" | "token", value: string): Promise<Card | undefined> {
  const row = await db.selectFrom("cards").selectAll().where(column, "=", value).executeTakeFirst();
  return row && toCard(row);
}

export function findCard(db: Db, id: string): Promise<Card | undefined> {
  return findBy(db, "id", id);
}

export function findCardByToken(db: Db, token: string): Promise<Card | undefined> {
  return findBy(db, "token", token);
}

export async function findContractCard(db: Db, spelling: string): Promise<Card | undefined> {
  const emaid = readEmaid(spelling);
  const card = emaid === undefined ? undefined : await findCardByToken(db, emaid);
  return card?.kind === "contract" ? card : undefined;
}

export async function findChildIds(db: Db, parentId: string): Promise<string[]> {
  return (await db.selectFrom("cards").select("id").where("parentId", "=", parentId).execute()).map(({ id }) => id);
}

/** The charging ports and tied cards of these vehicles. */
export async function findVehicleCards(db: Db, vehicleIds: string[]): Promise<Card[]> {
  if (vehicleIds.length === 0) return [];
  const query = db.selectFrom("cards").selectAll().where("vehicleId", "in", vehicleIds);
  return (await query.orderBy("createdAtMs").orderBy("token").execute()).map(toCard);
}

export async function listCards(db: Db, driver: Address, request: PageRequest): Promise<Page<Card>> {
  const query = db.selectFrom("cards").selectAll().where("driver", "=", driver).orderBy("createdAtMs").orderBy("id");
  const { items, hasMore } = await readPage(query, request);
  return { items: items.map(toCard), hasMore };
}

/** By the card's id. */
export async function findCardNames(db: Db, driver: Address): Promise<Map<string, string>> {
  const cards = await db.selectFrom("cards").select(["id", "name"]).where("driver", "=", driver).execute();
  return new Map(cards.map(({ id, name }) => [id, name]));
}

export async function saveCard(db: Db, card: Card): Promise<void> {
  const row: Row = { ...card, blocked: card.blocked ? 1 : 0 };
  await db
    .insertInto("cards")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
  // A charger that names the card in each reading is answered from the tally.
  await clearStamps(db, card);
}

export async function deleteCard(db: Db, card: Card): Promise<void> {
  await clearStamps(db, card);
  await db.deleteFrom("taps").where("cardId", "=", card.id).execute();
  await db.deleteFrom("cards").where("id", "=", card.id).execute();
}
