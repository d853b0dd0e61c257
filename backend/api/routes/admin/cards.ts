import { z } from "zod";
import { cardToken } from "../../../domain/sessions/card.ts";
import { line } from "../../../platform/line.ts";
import { Problem } from "../../../platform/problem.ts";
import { unlinkCardFromFamily } from "../../../sessions/cards/registry.ts";
import { findCardByToken, findContractCard } from "../../../store/sessions/cards.ts";
import { route } from "../../route.ts";
import { addressText } from "../../schemas/common.ts";

export const adminCardRoute = route({
  method: "post",
  path: "/api/admin/cards/unlink",
  summary: "Free a card that someone other than its holder has linked",
  access: "operator",
  body: z.object({ token: line(80) }),
  reply: z.object({ driver: addressText }),
  handle: (services, { body }) =>
    services.store.write(async (tx) => {
      const card = (await findCardByToken(tx.db, cardToken(body.token))) ?? (await findContractCard(tx.db, body.token));
      if (!card) throw new Problem("notFound", "unknownCard", "No wallet has linked this card.");
      await unlinkCardFromFamily(services, tx, card);
      return { driver: card.driver };
    }),
});
