import { type ReactNode, useState } from "react";
import { bucketStart, startOfDateMs } from "../../backend/domain/time/calendar.ts";
import { useTimes } from "../format/times.ts";
import { Field } from "../ui/field.tsx";

/** The filter for whole days in the reader's zone, and the two fields that set it. */
export function useDateRange(): [{ from?: string; to?: string }, ReactNode] {
  const { timeZone } = useTimes();
  const [firstDate, setFirstDate] = useState("");
  const [lastDate, setLastDate] = useState("");
  // A date field passes through the years 0002, 0020 and 0202 while 2026 is typed.
  const midnight = (date: string, days: number): string | undefined =>
    /^2\d{3}-/.test(date) ? new Date(startOfDateMs(bucketStart(date, "day", days), timeZone)).toISOString() : undefined;
  const [from, to] = [midnight(firstDate, 0), midnight(lastDate, 1)];
  const error = from && to && from >= to ? "This is before the first day." : undefined;
  const fields = (
    <>
      <Field type="date" label="From" max="2999-12-31" value={firstDate} onValue={setFirstDate} />
      <Field type="date" label="To" max="2999-12-31" value={lastDate} onValue={setLastDate} error={error} />
    </>
  );
  return [{ from, to }, fields];
}
