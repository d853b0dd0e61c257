import type { CardChanges, CardRequest, CardView } from "../api/routes/customer/cards.ts";
import { call } from "./call.ts";
import type { Client } from "./client.ts";

/* Each needs a signed-in client. */

export async function listCards(client: Client): Promise<CardView[]> {
  const cards: CardView[] = [];
  for (let hasMore = true; hasMore; ) {
    const page = await call(client, "GET /api/customer/cards", { query: { limit: 200, offset: cards.length } });
    cards.push(...page.items);
    hasMore = page.hasMore;
  }
  return cards;
}

export function linkCard(client: Client, card: CardRequest): Promise<CardView> {
  return call(client, "POST /api/customer/cards", { body: card });
}

export function changeCard(client: Client, cardId: string, changes: CardChanges): Promise<CardView> {
  return call(client, "PATCH /api/customer/cards/{id}", { params: { id: cardId }, body: changes });
}

export async function unlinkCard(client: Client, cardId: string): Promise<void> {
  await call(client, "DELETE /api/customer/cards/{id}", { params: { id: cardId } });
}
