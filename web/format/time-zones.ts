/** Some browsers list these zones under names that their cities no longer have. */
const RENAMED: Record<string, string> = {
  "Africa/Asmera": "Africa/Asmara",
  "America/Godthab": "America/Nuuk",
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Rangoon": "Asia/Yangon",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Atlantic/Faeroe": "Atlantic/Faroe",
  "Europe/Kiev": "Europe/Kyiv",
};

export function zoneName(timeZone: string): string {
  return (RENAMED[timeZone] ?? timeZone).replaceAll("_", " ");
}

/** Every zone, and the chosen one as it is spelt, even if this browser does not list it. */
export function zoneOptions(chosen: string): { value: string; label: string }[] {
  const zones = [...Intl.supportedValuesOf("timeZone"), "UTC", chosen].filter(Boolean);
  const byLabel = new Map(zones.map((value) => [zoneName(value), value]));
  return [...byLabel].map(([label, value]) => ({ value, label })).sort((a, b) => a.label.localeCompare(b.label, "en"));
}
