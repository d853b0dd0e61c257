/** A register as a charger with these quirks states it: a list of `{ value, unit, multiplier, phase }`. */
export function energySamples(quirks, registerWh) {
  const inUnit = (wh) => {
    if (quirks.has("kwh-samples")) return { value: wh / 1000, unit: "kWh" };
    return quirks.has("unit-multiplier") ? { value: wh / 10, unit: "Wh", multiplier: 1 } : { value: wh };
  };
  if (!quirks.has("per-phase-registers")) return [inUnit(registerWh)];
  const third = Math.floor(registerWh / 3);
  const phases = [third, third, registerWh - 2 * third].map((wh, index) => ({ ...inUnit(wh), phase: `L${index + 1}` }));
  return third % 2 === 0 ? phases : [...phases, inUnit(registerWh)];
}

/** What a transaction's periodic reading holds. */
export function periodicSamples(quirks, outlet, transaction) {
  const baseWh = quirks.has("samples-count-from-zero") ? transaction.openingWh : 0;
  const power = { value: outlet.powerW(), unit: "W", measurand: "Power.Active.Import" };
  return [...energySamples(quirks, outlet.registerWh - baseWh), ...(quirks.has("reports-power") ? [power] : [])];
}
