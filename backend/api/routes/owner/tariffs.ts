import { z } from "zod";
import { publishTariff } from "../../../sessions/relayed/tariffs.ts";
import { route } from "../../route.ts";
import { tariffRequest } from "../../schemas/admission.ts";
import { getOwnedStation } from "./stations.ts";

export const ownerTariffRoute = route({
  method: "post",
  path: "/api/owner/stations/{id}/tariffs",
  summary: "Put a tariff on the chain, with no ETH. The owner's own transaction then applies it to the station",
  access: "token",
  body: tariffRequest,
  reply: z.object({ tariffId: z.int() }),
  handle: async (services, request) => {
    const { owner } = await getOwnedStation(services, request);
    return { tariffId: await publishTariff(services, owner, request.body) };
  },
});
