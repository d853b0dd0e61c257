import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import {
  capsCover,
  NO_DEPOSIT,
  sessionBudget,
  spentToday,
  utcDay,
  withdrawable,
} from "../../../backend/domain/pricing/deposit.ts";
import { cardToken } from "../../../backend/domain/sessions/card.ts";

const amount = fc.bigInt(0n, 100n);
const step = fc.oneof(
  fc.record({ do: fc.constant("open") }),
  fc.record({ do: fc.constant("settle"), pick: fc.nat(), percent: amount }),
  fc.record({ do: fc.constant("withdraw"), amount, sessionCap: amount, dailyCap: amount }),
  fc.record({ do: fc.constant("wait"), hours: fc.nat(30) }),
);

test("in any order of sessions, withdrawals and days, the contract can pay each session its whole budget", async () => {
  let settled = 0;
  const property = fc.property(
    amount,
    amount,
    amount,
    fc.array(step, { minLength: 15, maxLength: 40 }),
    (balance, sessionCap, dailyCap, steps) => {
      let deposit = { ...NO_DEPOSIT, balance: balance * 3n, sessionCap, dailyCap };
      let nowMs = 0;
      const commitments = { reserved: [], withdrawals: [] };
      for (const next of steps) {
        if (next.do === "open") commitments.reserved.push(sessionBudget(deposit, commitments, nowMs));
        if (next.do === "wait") nowMs += next.hours * 3600_000;
        if (
          next.do === "withdraw" &&
          next.amount <= withdrawable(deposit, commitments) &&
          capsCover(next, deposit, commitments, nowMs)
        ) {
          deposit = {
            ...deposit,
            balance: deposit.balance - next.amount,
            sessionCap: next.sessionCap,
            dailyCap: next.dailyCap,
          };
        }
        if (next.do !== "settle" || commitments.reserved.length === 0) continue;
        const [budget] = commitments.reserved.splice(next.pick % commitments.reserved.length, 1);
        const cost = (budget * next.percent) / 100n;
        if (cost === 0n) continue;
        const spentOnDay = spentToday(deposit, nowMs) + cost;
        assert.ok(cost <= deposit.balance && cost <= deposit.sessionCap && spentOnDay <= deposit.dailyCap);
        deposit = { ...deposit, balance: deposit.balance - cost, spentOnDay, day: utcDay(nowMs) };
        settled += 1;
      }
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 500 });
  assert.ok(settled > 100);
});

test("a card's spellings are one token", () => {
  const spellings = [
    "a4:53:ee:01:02:03",
    "A4-53-EE-01-02-03",
    "a453.ee01.0203",
    " VID:a453ee010203 ",
    "A4 53 EE 01 02 03",
  ];
  assert.deepEqual(new Set(spellings.map(cardToken)), new Set(["A453EE010203"]));
});
