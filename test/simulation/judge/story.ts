import { createHash } from "node:crypto";
import { formatEther } from "viem";
import { MINUTE_MS } from "../../../backend/domain/time/units.ts";

const MAX_LINES = 45;

/** Two runs have the same digest if the same things happened at every connector, and everyone paid the same. */
export function digestOf(world, settlements) {
  const stories = [world, ...world.chargers].map(({ story }) => story);
  const bills = settlements.map(({ driver, stationId, bill }) => `${driver} ${stationId} ${bill.cost}`).sort();
  return createHash("sha256")
    .update(JSON.stringify([stories, bills]))
    .digest("hex")
    .slice(0, 16);
}

/** What happened at a violation's connector, minute by minute. */
export function tellStory(world, visits) {
  return visits.flatMap((visit) => {
    const { outlet, arrivedAtMs, leftAtMs = Infinity, lastHeardAtMs, got, tariff, lost } = visit;
    const { charger } = outlet;
    const untilMs = Math.max(leftAtMs, lastHeardAtMs) + 3 * MINUTE_MS;
    const lines = [...world.story, ...charger.story]
      .filter(
        ({ atMs, connectorId = outlet.id }) => connectorId === outlet.id && atMs >= arrivedAtMs && atMs <= untilMs,
      )
      .sort((a, b) => a.atMs - b.atMs);
    const minutes = [...Map.groupBy(lines, ({ atMs }) => world.minuteOf(atMs))];
    const prices = ["startFee", "perKwh", "perMinute", "idlePerMinute"].filter((name) => tariff[name] > 0n);
    return [
      `${charger.id}, connector ${outlet.id}, OCPP ${charger.version}, a reading every ${charger.sampleMinutes} min`,
      `Quirks: ${[...charger.quirks].join(", ")}`,
      `Tariff ${tariff.id}: ${prices.map((name) => `${name} ${formatEther(tariff[name])}`).join(", ")}`,
      ...minutes.slice(0, MAX_LINES).map(([minute, then]) => `  ${minute}: ${then.map(({ text }) => text).join("; ")}`),
      `Really got: ${got.energyWh} Wh, ${got.chargingMinutes} min, ${got.idleMinutes} min idle`,
      `Evidence lost: ${[...new Set(lost)].join("; ") || "none"}`,
    ];
  });
}
