import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { getSession, stopSession } from "../../backend/sdk/index.ts";
import { backUp, restore } from "../../backend/server/backup.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { scratch } from "../support/processes.ts";

const net = await startNetwork();
const live = join(net.directory, "chargecoin.sqlite");

test("after a restore we ask for lost 2.x transactions, and a driver pays for no lost order that goes on in theirs", async () => {
  const charger = await net.charger({ version: "2.0.1" });
  const first = await net.pay(charger);
  const charge = await charger.begin(first.start, 1000);
  const { transactionId } = charge;
  await net.advance(600);
  await charge.sample(3000);
  const [early, databaseUrl] = [join(scratch, "early.sqlite"), join(scratch, "from-early.sqlite")];
  await backUp(live, early);

  await stopSession(first.bearer, first.id);
  await eventually(() => charger.stops.length === 1);
  await charge.sample(3000, { transactionInfo: { transactionId, chargingState: "EVConnected" } });
  await net.advance(30);
  await net.pay(charger);
  await net.advance(20);

  await restore(early, databaseUrl);
  await net.network.restart(undefined, { databaseUrl });
  await charger.reconnect();
  await net.advance(5);
  const asksForLost = ({ requestedMessage, evse }) => requestedMessage === "TransactionEvent" && evse.id === 2;
  await eventually(() => charger.received("TriggerMessage").some(asksForLost), "a question about the other outlet");
  await charge.sample(3000, { transactionInfo: { transactionId, chargingState: "Charging" } });
  await net.advance(600);
  await charge.end(6000);
  await net.advance(600);
  const { energyWh } = await eventually(async () => {
    const session = await getSession(first.bearer, first.id);
    return ["settled", "held"].includes(session.status) && session;
  });
  assert.equal(energyWh, 2000);
});
