import assert from "node:assert/strict";
import { test } from "node:test";
import { observe } from "../../../backend/sessions/lifecycle/observe.ts";
import { findMessages } from "../../../backend/store/sessions/messages.ts";
import { findSession } from "../../../backend/store/sessions/sessions.ts";
import { chg, eventually, startNetwork } from "../../support/network.ts";

const net = await startNetwork();
const store = () => net.network.app.services.store;
const tallyOf = ({ id }) => net.network.app.services.tallies.at(id)[0]?.tally;

/** A charge that has drawn 100 Wh in each of three minutes. */
async function steadyCharge(prepayment, version = "1.6") {
  const charger = await net.charger({ version });
  const paid = await net.pay(charger, { prepayment });
  const transaction = await charger.begin(paid.start, 5000);
  const afterMinute = (energyWh) => net.advance(60).then(() => transaction.sample(5000 + energyWh));
  for (const energyWh of [100, 200, 300]) await afterMinute(energyWh);
  assert.ok(tallyOf(charger));
  return { ...paid, charger, transaction, afterMinute };
}

test("an ordinary reading is billed from the tally, and the stop from the messages", async () => {
  const { id, charger, transaction, afterMinute } = await steadyCharge(10, "2.0.1");
  tallyOf(charger).offset = { ...tallyOf(charger).offset, energyWh: 100 };

  assert.equal((await afterMinute(400)).totalCost, 0.5);
  assert.equal((await net.admin(`/sessions/${id}`)).energyWh, 500);
  await transaction.end(5400);
  assert.equal((await net.reaches({ id }, "settled")).cost, String(chg(0.4)));
  assert.equal(tallyOf(charger), undefined);
});

test("a rise in power brings the cut-off forward on disk, and it holds across a restart", async () => {
  const { id, charger, afterMinute } = await steadyCharge(3);
  const before = await findSession(store().db, id);
  await afterMinute(600);
  const after = await findSession(store().db, id);
  const { cutOffAtMs } = await observe(store().db, after, net.network.clock.nowMs());
  assert.ok(after.dueAtMs < before.dueAtMs);
  assert.equal(after.dueAtMs, Math.ceil(cutOffAtMs));

  await net.network.restart();
  await charger.reconnect();
  await net.advance(Math.ceil((after.dueAtMs - net.network.clock.nowMs()) / 1000));
  await eventually(() => charger.stops.length > 0, "a remote stop");
});

test("after a fall in power, the earlier due time stops nothing", async () => {
  const { id, charger, afterMinute } = await steadyCharge(3);
  const { dueAtMs } = await findSession(store().db, id);
  await afterMinute(305);
  await net.advance(Math.ceil((dueAtMs - net.network.clock.nowMs()) / 1000));
  const after = await findSession(store().db, id);
  assert.ok(after.dueAtMs > dueAtMs);
  assert.deepEqual([after.control.stop, charger.stops], [null, []]);
});

test("a reading is stored and billed though its tally is damaged", async () => {
  const { id, charger, afterMinute } = await steadyCharge(10);
  const count = (await findMessages(store().db, id)).length;
  tallyOf(charger).messages = [null];
  await afterMinute(400);
  assert.equal((await findMessages(store().db, id)).length, count + 1);
  assert.equal((await net.admin(`/sessions/${id}`)).energyWh, 400);
  assert.ok(tallyOf(charger).messages.every(Boolean));
});

test("running and ended sessions share one order by energy and by cost, page after page", async () => {
  const { items } = await net.admin("/sessions?limit=50");
  assert.deepEqual([...new Set(items.map(({ status }) => status))].sort(), ["charging", "settled"]);
  for (const sort of ["energyWh", "cost"]) {
    const paged = [];
    for (const offset of items.keys()) {
      paged.push(...(await net.admin(`/sessions?sort=${sort}&order=asc&limit=1&offset=${offset}`)).items);
    }
    assert.equal(new Set(paged.map(({ id }) => id)).size, 4);
    assert.deepEqual(
      paged.map(({ energyWh }) => energyWh),
      [305, 400, 400, 600],
    );
  }
});
