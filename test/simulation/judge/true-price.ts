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
 * The one tolerance. Where evidence was lost, nobody can know what happened between two readings, so the bill may be off
 * by the price of the time between them. There is none for energy, none for a limit, and none where nothing was lost.
 */
export function tolerance({ tariff, lost, outlet }) {
  if (lost.size === 0) return 0n;
  const { perMinute, idlePerMinute } = tariff;
  return BigInt(outlet.charger.sampleMinutes) * (perMinute > idlePerMinute ? perMinute : idlePerMinute);
}
