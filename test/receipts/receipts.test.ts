import assert from "node:assert/strict";
import { test } from "node:test";
import { getReceipt, verifyReceipt } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";
const net = await startNetwork();
test("a receipt verifies", async () => {
  const charger = await net.charger();
  const paid = await net.pay(charger);
  const charge = await charger.begin(paid.start, 100);
  await net.advance(900);
  await charge.end(2100);
  await net.reaches(paid, "settled");
  const receipt = await getReceipt(paid.bearer, paid.id);
  const verdict = await verifyReceipt(receipt, net.network.app.services.client);
  assert.deepEqual([verdict.failures, receipt.cost], [[], `${chg(2)}`]);
  assert.equal((await fetch(`${net.url}/api/openapi.json`)).status, 200);
});
