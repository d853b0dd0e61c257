import { z } from "zod";
import { cardToken } from "../../domain/sessions/card.ts";
import { Problem } from "../../platform/problem.ts";
import { guards } from "../../store/guards.ts";
import { findCardByToken } from "../../store/sessions/cards.ts";
import { type Pass, replaceLocalList } from "../../store/sessions/passes.ts";
import { defineCommand, statusResult, type Target, time, token } from "./command.ts";
import { rejected, send, sendAndCheck } from "./send.ts";

const MAX_CARDS = 500;
const MAX_VERSION = 2 ** 31 - 1;

const card = z.strictObject({
  token: token.transform(cardToken),
  blocked: z.boolean().default(false),
  expiresAt: time.optional(),
});

export const setLocalList = defineCommand({
  name: "set-local-list",
  summary: "Replace the list of the owner's own cards, which charge here at the owner's cost",
  input: z.strictObject({
    cards: z
      .array(card)
      .max(MAX_CARDS)
      .refine((cards) => new Set(cards.map((one) => one.token)).size === cards.length, "must name each card once"),
  }),
  result: statusResult.extend({ version: z.int() }),
  idempotent: true,
  async run(target, { cards }) {
    const { store, station, changes } = target;
    for (const { token, blocked } of cards) {
      if (blocked || !(await findCardByToken(store.db, token))) continue;
      const message = `${token} is a driver's card. Only its wallet's deposit can let it charge.`;
      throw new Problem("conflict", "driversCard", message);
    }
    const version = ((await listVersion(target)) % MAX_VERSION) + 1;
    const { status } = await sendAndCheck(target, target.protocol.localList.sendLocalList(version, cards));

    const passes = cards.map(
      ({ token, blocked, expiresAt }): Pass => ({
        stationId: station.id,
        owner: station.owner,
        token,
        kind: "list",
        blocked: blocked ? 1 : 0,
        expiresAtMs: expiresAt ? Date.parse(expiresAt) : null,
        reference: null,
        profile: null,
      }),
    );
    await store.write(({ db }) => replaceLocalList(db, station.id, passes), { guard: guards.station(station.id) });
    changes.publish({ type: "station", id: station.id });
    return { status, version };
  },
});

export const getLocalListVersion = defineCommand({
  name: "get-local-list-version",
  summary: "Ask which version of the local list the charger has",
  readOnly: true,
  input: z.strictObject({}),
  result: z.object({ version: z.int() }),
  idempotent: true,
  run: async (target) => ({ version: await listVersion(target) }),
});

export const clearCache = defineCommand({
  name: "clear-cache",
  summary: "Have the charger forget the cards that it has seen",
  input: z.strictObject({}),
  result: statusResult,
  idempotent: true,
  run: (target) => sendAndCheck(target, { action: "ClearCache", payload: {} }),
});

async function listVersion(target: Target): Promise<number> {
  const { payload } = await send(target, { action: "GetLocalListVersion", payload: {} });
  const version = target.protocol.localList.readListVersion(payload);
  if (version < 0) throw rejected("it keeps no local list");
  return version;
}
