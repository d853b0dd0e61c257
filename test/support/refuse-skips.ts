import { OUTSIDE_DATA_IS_ABSENT } from "./outside-data.ts";

/** A reporter for `node --test`. In CI it makes a failure of any skip, except for outside data that is absent. */
export default async function* refuseSkips(events) {
  for await (const { type, data } of events) {
    const reason = (type === "test:pass" || type === "test:fail") && (data.skip || data.todo);
    if (!reason || !process.env.CI || String(data.skip).startsWith(OUTSIDE_DATA_IS_ABSENT)) continue;
    process.exitCode = 1;
    yield `CI allows no skips: "${data.name}" (${reason})\n`;
  }
}
