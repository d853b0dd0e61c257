import assert from "node:assert/strict";
import { test } from "node:test";
import { limitConcurrency } from "../../backend/platform/priority-queue.ts";

test("pressing work goes first, and what can wait still gets its turns", async () => {
  const inTurn = limitConcurrency(1);
  const order = [];
  const run = (name, canWait) => inTurn(async () => order.push(name), canWait);
  await Promise.all([..."abc"].map((name) => run(name, true)).concat([..."123456789"].map((name) => run(name))));
  assert.equal(order.join(""), "a1234567b89c");
});

test("work that fails gives its turn to the next", async () => {
  const inTurn = limitConcurrency(1);
  const [failed, next] = [inTurn(() => Promise.reject(new Error("no"))), inTurn(async () => "yes")];
  await assert.rejects(failed, /no/);
  assert.equal(await next, "yes");
});
