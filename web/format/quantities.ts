const BASE_UNITS = 10n ** 18n;

function decimal(value: number, most: number, least = 0): string {
  return value.toLocaleString("en", { minimumFractionDigits: least, maximumFractionDigits: most });
}

/** Base units as CHG with no unit, to two decimals or, below 1 CHG, four. Never more than there is. */
export function amount(baseUnits: bigint | string): string {
  const value = BigInt(baseUnits);
  if (value < 0n) return `−${amount(-value)}`;
  if (value > 0n && value < BASE_UNITS / 10_000n) return "<0.0001";
  const digits = String(value % BASE_UNITS).padStart(18, "0");
  const fraction = value < BASE_UNITS ? digits.slice(0, 4).replace(/0{1,2}$/, "") : digits.slice(0, 2);
  return `${(value / BASE_UNITS).toLocaleString("en")}.${fraction}`;
}

export function chg(baseUnits: bigint | string): string {
  return `${amount(baseUnits)}\u00a0CHG`;
}

/** With every digit that it has, up to `decimals`: for a price or a bill, whose figures have to add up. */
export function exactChg(baseUnits: bigint | string, decimals = 18): string {
  const value = BigInt(baseUnits);
  const digits = String(value % BASE_UNITS)
    .padStart(18, "0")
    .slice(0, decimals);
  return `${(value / BASE_UNITS).toLocaleString("en")}.${digits.replace(/0+$/, "").padEnd(2, "0")}\u00a0CHG`;
}

/** For a chart. Never for arithmetic on money. */
export function chgNumber(baseUnits: bigint | string): number {
  return Number(baseUnits) / Number(BASE_UNITS);
}

export function kwh(energyWh: number): string {
  return `${decimal(energyWh / 1000, energyWh < 100_000 ? 2 : 0)}\u00a0kWh`;
}

export function kw(powerW: number): string {
  return `${decimal(powerW / 1000, powerW < 100_000 ? 1 : 0)}\u00a0kW`;
}

export function duration(seconds: number): string {
  if (seconds < 60) return `${Math.floor(seconds)}\u00a0s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}\u00a0min`;
  const hours = `${Math.floor(minutes / 60)}\u00a0h`;
  return minutes % 60 === 0 ? hours : `${hours} ${minutes % 60}\u00a0min`;
}

/** An address or a hash. */
export function shortHex(hex: string): string {
  return `${hex.slice(0, 6)}…${hex.slice(-4)}`;
}
