import { useMemo } from "react";
import { useProfile } from "../api/profile.ts";

/** ISO 8601, or Unix milliseconds. */
type Moment = string | number;

export interface Times {
  timeZone: string;
  time(moment: Moment): string;
  date(moment: Moment): string;
  dateTime(moment: Moment): string;
}

/** Writes times in the zone of the person's profile, or else of their device. */
export function useTimes(): Times {
  const timeZone = useProfile().data?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  return useMemo(() => {
    const writer = (options: Intl.DateTimeFormatOptions): ((moment: Moment) => string) => {
      const format = new Intl.DateTimeFormat("en-GB", { ...options, timeZone });
      return (moment) => format.format(new Date(moment));
    };
    return {
      timeZone,
      time: writer({ timeStyle: "short" }),
      date: writer({ dateStyle: "medium" }),
      dateTime: writer({ dateStyle: "medium", timeStyle: "short" }),
    };
  }, [timeZone]);
}
