import { quote, TableError } from "../../csv/table-error.ts";
import { DAY_MS } from "./parse-time.ts";

/** The instants at which a zone's clocks show a time, earliest first: none or two when the clocks change. */
export type ZoneClock = (wallMs: number) => number[];

export function zoneClock(timeZone: string): ZoneClock {
  const format = offsetFormat(timeZone);
  const offsetMsAt = (epochMs: number): number => {
    const [, sign, hours = "0", minutes = "0"] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(epochMs)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  };

  return (wallMs) => {
    const [before, after] = [offsetMsAt(wallMs - DAY_MS), offsetMsAt(wallMs + DAY_MS)];
    if (before === after) return [wallMs - before];
    return [wallMs - before, wallMs - after].filter((epochMs) => epochMs + offsetMsAt(epochMs) === wallMs);
  };
}

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    throw new TableError(`--time-zone ${quote(timeZone)} is unknown. Use a name such as Europe/Zurich.`);
  }
}
