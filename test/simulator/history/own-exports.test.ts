import assert from "node:assert/strict";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { sessionColumns } from "../../../backend/api/schemas/session-columns.ts";
import { CHG } from "../../../backend/domain/pricing/currency.ts";
import { writeCsv } from "../../../backend/platform/spreadsheet/write-csv.ts";
import { writeXlsx } from "../../../backend/platform/spreadsheet/write-xlsx.ts";
import { readHistory } from "../../../backend/simulator/history/read-history.ts";
import { save } from "./files.ts";

const EUR = { code: "EUR", perChg: 3n * 10n ** 17n };
/** Berlin's clocks go forward an hour later. */
const START_MS = Date.UTC(2025, 2, 30, 0, 0);

function session(status, startedAtMs, endedAtMs, energyWh) {
  const amount = 10n ** 18n;
  const isSettled = status === "settled";
  return {
    id: "id-1",
    status,
    createdAtMs: START_MS - 10_000,
    startedAtMs,
    endedAtMs,
    stationName: "Garage",
    stationId: "CP-1",
    connectorId: 1,
    tariffId: 3,
    funding: "prepayment",
    usage: { energyWh, offPeakWh: 0, chargingSeconds: isSettled ? 5400 : 0, idleSeconds: isSettled ? 1800 : 0 },
    bill: isSettled ? { cost: amount, refund: 0n, shortfall: 0n, driverReward: amount / 50n, stationReward: 0n } : null,
    unpaid: 0n,
    control: {},
    cardId: null,
    token: null,
  };
}

// More sessions that never started than the reader samples, so that "Created" is the only time in sight.
const SESSIONS = [
  ...Array.from({ length: 60 }, (_, at) => session("expired", null, at % 2 ? START_MS : null, 0)),
  session("settled", START_MS, START_MS + 7_200_000, 12_345),
  session("charging", START_MS, null, 500),
];

for (const reader of ["driver", "owner"]) {
  for (const write of [writeCsv, writeXlsx]) {
    for (const currency of [CHG, EUR]) {
      test(`reads the ${reader}'s export by ${write.name} in ${currency.code}`, async () => {
        for (const zone of ["UTC", "Europe/Berlin", "America/Port-au-Prince", "Etc/GMT+5", "Japan"]) {
          const columns = sessionColumns(reader, zone, currency, { cardNames: new Map(), generatedUntilMs: 1 });
          const history = await readHistory(save(await buffer(write(columns, [SESSIONS]))));
          assert.deepEqual(history.sessions, [
            { line: 62, startMs: START_MS, durationSeconds: 7200, energyWh: 12_345 },
          ]);
          const notes = history.notes.join(" ");
          assert.match(notes, /Lines 2, 3, 4, 5, 6 and 55 more: left out as never started.*Line 63: .*still open/);
          assert.doesNotMatch(notes, /Line 62/);
        }
      });
    }
  }
}
