import assert from "node:assert/strict";
import { test } from "node:test";
import { getReceipt, linkCard, signIn, topUpDeposit, verifyReceipt } from "../../backend/sdk/index.ts";
import { startRetention } from "../../backend/server/retention.ts";
import { chg, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const { services } = net.network.app;
const messages = () => services.store.db.selectFrom("messages").selectAll().orderBy("id").execute();

async function prune() {
  const loop = startRetention(services, 14);
  await loop.run();
  await loop.stop();
  assert.equal(loop.failure(), undefined);
}

test("old frames go, the receipt still verifies, and a late repeat is not billed again", async () => {
  const [charger, driver] = [await net.charger(), await net.driver()];
  const client = await signIn(net.client, driver);
  await topUpDeposit(client, driver, { amount: chg(500), sessionCap: chg(100), dailyCap: chg(200) });
  await linkCard(client, { token: "04A1B2C3D4", name: "Card" });
  await net.network.app.catchUp();

  const start = { connectorId: 1, idTag: "04A1B2C3D4", meterStart: 0, timestamp: net.now() };
  const { transactionId } = await charger.call("StartTransaction", start);
  await net.advance(1800);
  const meterValue = [{ timestamp: net.now(), sampledValue: [{ value: "5000" }] }];
  await charger.call("MeterValues", { connectorId: 1, transactionId, meterValue });
  const stop = { transactionId, meterStop: 5000, timestamp: net.now() };
  await charger.call("StopTransaction", stop);
  await charger.call("MeterValues", { connectorId: 2, meterValue });
  const sessions = async () => (await net.admin(`/sessions?driver=${driver.address}`)).items;
  const { id } = await net.reaches((await sessions())[0], "settled");

  await net.advance(13 * 86_400);
  await prune();
  assert.equal((await messages()).filter(({ raw }) => raw !== "").length, 4);

  await net.advance(2 * 86_400);
  await prune();
  assert.doesNotMatch(JSON.stringify(await messages()), /04A1B2C3D4|MeterValues|Transaction/);
  assert.equal((await verifyReceipt(await getReceipt(client, id), services.client)).valid, true);

  await charger.call("StartTransaction", start);
  await charger.call("StopTransaction", stop);
  assert.deepEqual(
    (await sessions()).map(({ cost }) => cost),
    [`${chg(5)}`],
  );

  await net.advance(15 * 86_400);
  await prune();
  assert.deepEqual(
    (await messages()).filter(({ raw }) => raw !== ""),
    [],
  );
});
