/** The price of whole minutes and Wh, with none of the product's code. */
export function truePrice(tariff, { energyWh, chargingMinutes, idleMinutes }) {
  if (chargingMinutes + idleMinutes === 0) return 0n;
  const billedIdleMinutes = Math.max(0, idleMinutes - tariff.idleGraceSeconds / 60);
  return (
    tariff.startFee +
    (BigInt(energyWh) * tariff.perKwh) / 1000n +
    BigInt(chargingMinutes) * tariff.perMinute +
    BigInt(billedIdleMinutes) * tariff.idlePerMinute
  );
}

/**
 * The one tolerance. For each piece of evidence that was lost, nobody can know what happened between two readings, so the
 * bill may be off by the price of that much time. There is none for energy, and none for a limit.
 */
export function tolerance({ tariff: { perMinute, idlePerMinute }, lost, outlet }) {
  const minutes = lost.length * outlet.charger.sampleMinutes;
  return BigInt(minutes) * (perMinute > idlePerMinute ? perMinute : idlePerMinute);
}
