function decimal(value: number, most: number, least = 0): string {
  return value.toLocaleString("en", { minimumFractionDigits: least, maximumFractionDigits: most });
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
