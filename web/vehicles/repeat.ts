export const WEEKDAYS = { MO: "Mon", TU: "Tue", WE: "Wed", TH: "Thu", FR: "Fri", SA: "Sat", SU: "Sun" };
export type Weekday = keyof typeof WEEKDAYS;

const WEEKLY = "FREQ=WEEKLY;BYDAY=";

/** A rule, or "" for once. */
export const USUAL_REPEATS = [
  { value: "", label: "Once" },
  { value: "FREQ=DAILY", label: "Every day" },
  { value: weeklyRule(["MO", "TU", "WE", "TH", "FR"]), label: "Weekdays" },
  { value: weeklyRule(["SA", "SU"]), label: "Weekends" },
  { value: "FREQ=WEEKLY;INTERVAL=2", label: "Every other week" },
  { value: "FREQ=MONTHLY", label: "Every month" },
];

export function weeklyRule(days: string[]): string {
  return WEEKLY + Object.keys(WEEKDAYS).filter((day) => days.includes(day));
}

/** Undefined for a rule that is more than some days of every week. */
export function daysOf(rule: string): Weekday[] | undefined {
  const days = rule.startsWith(WEEKLY) ? rule.slice(WEEKLY.length).split(",") : [""];
  return days.every((day) => day in WEEKDAYS) ? (days as Weekday[]) : undefined;
}

export function repeatInWords(rule: string | null): string {
  const usual = USUAL_REPEATS.find(({ value }) => value === (rule ?? ""));
  return (
    usual?.label ??
    daysOf(rule ?? "")
      ?.map((day) => WEEKDAYS[day])
      .join(", ") ??
    "By its own rule"
  );
}
