/** What a charge of the fleet costs, worked out apart from the backend and the contract. None of them idles. */
export function truePrice({ startFee, perKwh, offPeakPerKwh, perMinute }, energyWh, seconds) {
  if (energyWh === 0 && seconds === 0) return 0n;
  return startFee + (BigInt(energyWh) * (offPeakPerKwh || perKwh)) / 1000n + (BigInt(seconds) * perMinute) / 60n;
}
