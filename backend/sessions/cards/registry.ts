import { randomUUID } from "node:crypto";
import type { Address } from "viem";
import { type Card, cardToken, readEmaid } from "../../domain/sessions/card.ts";
import type { StopReason } from "../../domain/sessions/control.ts";
import { Problem } from "../../platform/problem.ts";
import { withChanges } from "../../platform/with-changes.ts";
import { guards } from "../../store/guards.ts";
import type { Db } from "../../store/schema.ts";
import {
  deleteCard,
  findCard,
  findCardByToken,
  findChildIds,
  listCards,
  saveCard,
} from "../../store/sessions/cards.ts";
import { findDriverSessions } from "../../store/sessions/sessions.ts";
import type { Tx } from "../../store/store.ts";
import { askToStop } from "../lifecycle/requests.ts";
import type { Oracle } from "../oracle.ts";

export type CardSettings = Pick<Card, "name" | "expiresAtMs" | "blocked" | "parentId" | "vehicleId" | "portType">;
export type NewCard = Pick<Card, "token" | "kind" | "name"> & Partial<CardSettings>;

const MAX_CARDS = 5000;

export async function linkCard(oracle: Oracle, tx: Tx, driver: Address, request: NewCard): Promise<Card> {
  const {
    kind,
    name,
    expiresAtMs = null,
    blocked = false,
    parentId = null,
    vehicleId = null,
    portType = null,
  } = request;
  const token = checkedToken(kind, request.token);
  const holder = (await findCardByToken(tx.db, token))?.driver;
  if (holder) {
    const whose =
      holder === driver ? "your wallet already" : "another wallet. If it is yours, ask the operator to unlink it";
    throw new Problem("conflict", "cardTaken", `${token} is linked to ${whose}.`);
  }
  if ((await listCards(tx.db, driver, { offset: MAX_CARDS - 1, limit: 1 })).items.length > 0) {
    throw new Problem("conflict", "tooManyCards", `A wallet can have ${MAX_CARDS} cards.`);
  }

  return checkAndSave(oracle, tx, {
    id: randomUUID(),
    token,
    kind,
    driver,
    name,
    expiresAtMs,
    blocked,
    parentId,
    vehicleId,
    portType,
    createdAtMs: oracle.clock.nowMs(),
  });
}

/** Blocking also stops the sessions that the card, or a child of it, has begun: it may be in a thief's hands. */
export async function changeCard(oracle: Oracle, tx: Tx, before: Card, changes: Partial<CardSettings>): Promise<Card> {
  const card = await checkAndSave(oracle, tx, withChanges(before, changes));
  if (card.blocked && !before.blocked) await stopSessions(oracle, tx, card, "driver");
  return card;
}

/** Its sessions stay in the driver's history. */
export async function unlinkCard(oracle: Oracle, tx: Tx, card: Card, by: StopReason = "driver"): Promise<void> {
  // Without their blocked parent, its children would work again.
  if ((await findChildIds(tx.db, card.id)).length > 0) {
    throw new Problem(
      "conflict",
      "cardHasChildren",
      "Other cards have this one as their parent. Change or remove them first.",
    );
  }
  tx.guard(guards.wallet(card.driver));
  await stopSessions(oracle, tx, card, by);
  await deleteCard(tx.db, card);
  tx.afterCommit(() => oracle.changes.publish({ type: "account", address: card.driver }));
}

/** For the operator, who cannot ask the wallet to change its cards. Each child keeps its parent's block and expiry. */
export async function unlinkCardFromFamily(oracle: Oracle, tx: Tx, card: Card): Promise<void> {
  for (const id of await findChildIds(tx.db, card.id)) {
    const child = await getCard(tx.db, card.driver, id);
    const expiries = [child, card].flatMap(({ expiresAtMs }) => expiresAtMs ?? []);
    await saveCard(tx.db, {
      ...child,
      parentId: null,
      blocked: child.blocked || card.blocked,
      expiresAtMs: expiries.length > 0 ? Math.min(...expiries) : null,
    });
  }
  await unlinkCard(oracle, tx, card, "operator");
}

/** Another driver's card is reported as unknown. */
export async function getCard(db: Db, driver: Address, id: string): Promise<Card> {
  const card = await findCard(db, id);
  if (card?.driver !== driver) throw new Problem("notFound", "unknownCard", "You have no such card.");
  return card;
}

function checkedToken(kind: Card["kind"], spelling: string): string {
  if (kind === "contract") {
    const emaid = readEmaid(spelling);
    if (emaid) return emaid;
    const form = "An eMAID has 14 or 15 letters and digits, and begins with its country, as DE-ABC-C12345678-9.";
    throw new Problem("invalid", "invalidCard", form);
  }
  const token = cardToken(spelling);
  const [pattern, form] =
    kind === "vehicle"
      ? [/^[\dA-F]{12}$/, "A vehicle's id is its MAC address: 12 hex digits"]
      : [/^[\dA-Z_]{4,36}$/, "A card's number has 4 to 36 letters and digits"];
  if (!pattern.test(token)) throw new Problem("invalid", "invalidCard", `${form}.`);
  return token;
}

async function checkAndSave(oracle: Oracle, tx: Tx, card: Card): Promise<Card> {
  if (card.parentId !== null) {
    const parent = await getCard(tx.db, card.driver, card.parentId);
    const isNested =
      parent.id === card.id || parent.parentId !== null || (await findChildIds(tx.db, card.id)).length > 0;
    if (isNested) throw new Problem("invalid", "invalidParent", "A parent card cannot have a parent itself.");
  }
  tx.guard(guards.wallet(card.driver));
  await saveCard(tx.db, card);
  tx.afterCommit(() => oracle.changes.publish({ type: "account", address: card.driver }));
  return card;
}

async function stopSessions(oracle: Oracle, tx: Tx, card: Card, reason: StopReason): Promise<void> {
  const ids = [card.id, ...(await findChildIds(tx.db, card.id))];
  for (const session of await findDriverSessions(tx.db, card.driver, ["starting", "charging"])) {
    if (session.cardId && ids.includes(session.cardId)) await askToStop(oracle, tx, session, reason);
  }
}
