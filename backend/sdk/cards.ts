import type { CardChanges, CardRequest, CardView } from "../api/routes/customer/cards.ts";
import { type Client, request } from "./client.ts";

/* Each needs a signed-in client. */

export async function listCards(client: Client): Promise<CardView[]> {
  const cards: CardView[] = [];
  for (let hasMore = true; hasMore; ) {
    const path = `/api/customer/cards?limit=200&offset=${cards.length}`;
    const page = await request<{ items: CardView[]; hasMore: boolean }>(client, "GET", path);
    cards.push(...page.items);
    hasMore = page.hasMore;
  }
  return cards;
}

export function linkCard(client: Client, card: CardRequest): Promise<CardView> {
  return request(client, "POST", "/api/customer/cards", card);
}

export function changeCard(client: Client, cardId: string, changes: CardChanges): Promise<CardView> {
  return request(client, "PATCH", `/api/customer/cards/${encodeURIComponent(cardId)}`, changes);
}

export async function unlinkCard(client: Client, cardId: string): Promise<void> {
  await request(client, "DELETE", `/api/customer/cards/${encodeURIComponent(cardId)}`);
}
