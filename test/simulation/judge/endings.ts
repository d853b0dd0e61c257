import { request } from "../../../backend/sdk/index.ts";
import { disobeysStops } from "../charger/quirks.ts";
import { chg } from "../world/populate.ts";

const FINAL = ["settled", "cancelled", "expired", "unfunded"];

/**
 * A charge must be stopped soon after a person asks, and within three readings of the end of its money.
 * If its charger disobeys, it takes up to two more readings to show that, and then another move.
 */
export function judgeStops(world) {
  for (const visit of world.visits) {
    const { unpaidMinutes, unwantedMinutes, outlet } = visit;
    const forcingMinutes = disobeysStops(outlet.charger) ? 2 * outlet.charger.sampleMinutes + 2 : 0;
    if (unwantedMinutes > 2 + forcingMinutes)
      world.violate("stopMissed", visit, `It ran on for ${unwantedMinutes} min after the request.`);
    if (unpaidMinutes > 3 * outlet.charger.sampleMinutes + 1 + forcingMinutes)
      world.violate("notCutOff", visit, `It drew energy for ${unpaidMinutes} min that nobody paid for.`);
  }
}

/** Every session has ended, no prepayment is left in escrow, and every connector can be sold again. */
export async function judgeEndings(world, settlements) {
  const { server, chargers, drivers, visits } = world;
  for (const { id, status, endedAtMs, stationId } of world.records.at(-1).sessions) {
    if (!FINAL.includes(status) || endedAtMs === null)
      world.violate("neverEnded", [], `${id} at ${stationId} is ${status}.`);
  }
  const settled = new Set(settlements.map(({ sessionId }) => sessionId));
  for (const visit of visits.filter(({ session }) => session && !settled.has(session.key))) {
    const { prepayment } = await server.read("getSession", visit.session.key);
    if (prepayment > 0n) world.violate("neverEnded", visit, "Its prepayment is still in escrow.");
  }
  for (const { id: connectorId, charger } of chargers.flatMap(({ outlets }) => outlets)) {
    const order = { driver: drivers[0].account.address, stationId: charger.id, connectorId, prepayment: chg(50) };
    await request(server.operator, "POST", "/api/customer/quotes", order).catch(({ message }) =>
      world.violate("connectorStuck", [], message),
    );
  }
}
