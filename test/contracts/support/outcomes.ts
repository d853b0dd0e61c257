import { expect } from "chai";
import { REFUSALS } from "../../../backend/contract/refusals.ts";
import { coin } from "./coin.ts";

export const Refusal = Object.fromEntries(REFUSALS.map((name, code) => [name, code]));

/** Each of a transaction's events, as `[name, ...values]`. */
export async function eventsOf(transaction) {
  const { logs } = await (await transaction).wait();
  return logs.map((log) => coin.interface.parseLog(log)).map(({ name, args }) => [name, ...args.toArray(true)]);
}

/** The transaction emits these events, in this order, and no other. */
export async function expectEvents(transaction, ...events) {
  expect(await eventsOf(transaction)).to.deep.equal(events);
}

export function expectError(transaction, name, ...values) {
  return expect(transaction)
    .to.be.revertedWithCustomError(coin, name)
    .withArgs(...values);
}

export const expectRefusal = (transaction, name) => expectError(transaction, "RequestRefused", Refusal[name]);

/** The `Bill` of each session that a transaction settles. */
export async function billsOf(transaction) {
  const { logs } = await (await transaction).wait();
  return logs.filter((log) => log.eventName === "SessionSettled").map((log) => log.args.bill.toObject());
}

/** What became of each item of a batch: its event's name, or why it was skipped. */
export async function outcomesOf(transaction) {
  return (await eventsOf(transaction))
    .filter(([name]) => name !== "Transfer")
    .map(([name, , reason]) => (name.endsWith("Skipped") ? REFUSALS[reason] : name));
}

export async function billOf(transaction) {
  const bills = await billsOf(transaction);
  expect(bills).to.have.length(1);
  return bills[0];
}
