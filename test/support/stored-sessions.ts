import { stationKey } from "../../backend/contract/ids.ts";
import { NO_USAGE } from "../../backend/domain/pricing/tariff.ts";
import { createSession } from "../../backend/sessions/lifecycle/save.ts";

/** Stores settled sessions of the past, which the chain cannot be made to hold, by the oracle's own way of saving. */
export function storeSessions(services, sessions) {
  return services.store.write(async (tx) => {
    const stored = [];
    for (const { stationId, energyWh = 0, cost = 0n, ...fields } of sessions) {
      stored.push(
        await createSession(services, tx, {
          funding: "prepayment",
          status: "settled",
          connectorId: 1,
          tariffId: 1,
          ratedPowerW: 22_000,
          stationId,
          stationKey: stationKey(stationId),
          timeZone: "UTC",
          cost,
          usage: { ...NO_USAGE, energyWh },
          bill: { cost, refund: 0n, shortfall: 0n, driverReward: 0n, stationReward: 0n },
          endedAtMs: fields.createdAtMs,
          ...fields,
        }),
      );
    }
    return stored;
  });
}
