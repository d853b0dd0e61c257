import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { parseAmount } from "../../backend/domain/pricing/amount.ts";
import { outsideData } from "../support/outside-data.ts";
import { figures } from "../support/replay.ts";

const { path: REAL, skip } = outsideData("data/sessions-epfl-dc/sessions.csv");

describe("the EPFL sessions", { concurrency: true }, () => {
  for (const [flags, paid] of [
    [["--per-kwh", "0.5"], parseAmount("30220.9605")],
    [["--tariff", "fast"], parseAmount("179814")],
  ]) {
    test(`are all settled with ${flags.join(" ")}`, { skip }, async () => {
      const { gasPerSession: _, ...rest } = await figures(REAL, ...flags);
      const percent = (share) => String((paid * share) / 100n);
      assert.deepEqual(rest, {
        sessions: 1878,
        settled: 1878,
        energyWh: 60_441_921,
        durationSeconds: 3_596_280,
        solvent: true,
        notes: [],
        paid: String(paid),
        earnings: String(paid),
        rewards: percent(5n),
        stationRewards: percent(3n),
        driverRewards: percent(2n),
      });
    });
  }
});
