import assert from "node:assert/strict";
import { test } from "node:test";
import Database from "better-sqlite3";
import { findSession } from "../../backend/store/sessions/sessions.ts";
import { findTaps } from "../../backend/store/sessions/taps.ts";
import { findStation } from "../../backend/store/stations/stations.ts";
import { openStore } from "../../backend/store/store.ts";
import { unpackFixture } from "./open-release.ts";

/** Opens the release's database after one more statement in its own schema. Gives the row that this changed. */
async function migrateAfter(t, statement) {
  const file = unpackFixture("database.db");
  const released = new Database(file);
  const row = released.prepare(`${statement} returning *`).get();
  released.close();
  const store = await openStore(file);
  t.after(store.close);
  return { row, db: store.db };
}

test("a card's last tap survives the migration, at its station's tariff", async (t) => {
  const tap = `update cards set tappedAtMs = 1234, tappedStationId = (select min(id) from stations)`;
  const { row, db } = await migrateAfter(t, tap);
  const { id: stationId, tariffId } = await findStation(db, row.tappedStationId);
  assert.deepEqual(await findTaps(db, row.id, stationId), [{ cardId: row.id, stationId, atMs: 1234, tariffId }]);
});

test("a session that its owner had stopped owes no idle time after the migration", async (t) => {
  const stop = `update sessions set control = '{"stopReason":"owner","maxIdleSeconds":60}' where status = 'charging'`;
  const { row, db } = await migrateAfter(t, stop);
  const { control } = await findSession(db, row.id);
  assert.deepEqual([control.stop.reason, control.heldBackSinceMs], ["owner", row.createdAtMs]);
});
