import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { readHistory } from "../../../backend/simulator/history/read-history.ts";
import { pluck, save } from "./files.ts";

for (const [name, totals, notes, options] of [
  ["zone-columns", [2, 22_700, 32_400], /^$/],
  [
    "day-and-month-swapped",
    [2, 17_750, 2_336_400],
    /^Line 2: day and month may be swapped.*Line 2: .*more than 7 days/,
  ],
  ["one-bad-row", [2, 19_750, 10_800], /^Line 3.*negative.*left out\.$/, { skipBadRows: true }],
  ["german-decimals", [2, 31_437, 21_600], /^"," was read as the decimal mark, as in column "Anfangs[^"]*"\.[^"]*$/],
  ["french-headings", [1, 12_000, 7200], /^$/],
  ["our-own-export", [1, 12_500, 7200], /^$/],
  ["release-1-driver", [1, 12_500, 7200], /^Line 3: left out as never started/],
  ["registers-without-unit", [1, 12_500, 7200], /only Wh is possible in that time/],
]) {
  test(`reads ${name}.csv`, async () => {
    const history = await readHistory(join(import.meta.dirname, "samples", `${name}.csv`), options);
    const sum = (key) => pluck(history, key).reduce((a, b) => a + b);
    assert.deepEqual([history.sessions.length, sum("energyWh"), sum("durationSeconds")], totals);
    assert.match(history.notes.join(" "), notes);
  });
}

test("reads 199,000 short rows below 250 columns within a heap of 512 MB", () => {
  const header = ["start", "end", "kwh", ...Array.from({ length: 247 }, (_, at) => `c${at}`)];
  const path = save(`${header}\n${"2024-03-15 14:30,2024-03-15 16:00,12.5\n".repeat(199_000)}`);
  const reader = import.meta.resolve("../../../backend/simulator/history/read-history.ts");
  const script = `const { readHistory } = await import("${reader}");
    process.stdout.write(String((await readHistory(process.argv[1])).sessions.length));`;
  const flags = ["--max-old-space-size=512", "--input-type=module", "--eval", script];
  assert.equal(execFileSync(process.execPath, [...flags, path], { encoding: "utf8" }), "199000");
});
