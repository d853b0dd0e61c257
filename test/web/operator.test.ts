import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { getMeta, setMeta } from "../../backend/store/meta.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { holdSession } from "./support/people.ts";
import { DESKTOP, inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const operator = privateKeyToAccount(generatePrivateKey());
const net = !skip && (await startNetwork({ operators: [operator.address] }));
const browser = !skip && (await startBrowser());

const follow = (page, name) => page.getByRole("link", { name, exact: true }).last().click();
const see = (page, text) => page.getByText(text).first().waitFor();

async function arrive(t, path, { account = operator, ...options } = {}) {
  const page = await visit(t, browser, net.url, options);
  await injectWallet(page, account, net.network.rpcUrl);
  await page.goto(path);
  await signIn(page);
  return page;
}

describe("an operator", { skip }, () => {
  test("sees sessions being held, and changes, accepts and waives them at the price that was shown", async (t) => {
    const page = await arrive(t, "/operator/review");
    await see(page, "Nothing is held");
    await inspect(page, "review-empty");

    async function change() {
      await page.getByRole("radio", { name: "Change" }).check();
      const energy = page.getByRole("textbox", { name: "Energy" });
      await energy.fill("90");
      await see(page, /can have delivered 19\.\d+.kWh at most/);
      assert.ok(await page.getByRole("button", { name: "Settle", exact: true }).isDisabled());
      await inspect(page, "decide-too-much");
      await energy.fill("12");
      await page.locator(".facts div", { hasText: /Not covered.*3\.00/ }).waitFor();
      await energy.fill("5,5");
      await page.getByLabel("Note").fill("From the charger's own log");
      await inspect(page, "decide-change");
    }
    for (const [name, choose, cost] of [
      ["Quay", change, "6.50"],
      ["Mill", () => {}, "4.00"],
      ["Yard", () => page.getByRole("radio", { name: "Waive" }).check(), "0.00"],
    ]) {
      const paid = await holdSession(net, await net.charger({ name, tariff: { startFee: chg(1), perKwh: chg(1) } }));
      await follow(page, name);
      await see(page, "The register fell from 43000 Wh to 0 Wh.");
      await page.getByRole("figure", { name: /own register/ }).waitFor();
      await choose();
      await page.getByRole("button", { name: `Settle at ${cost} CHG` }).click();
      await see(page, name === "Yard" ? "The operator waived this charge" : /^Settled$/);
      await net.reaches(paid, "settled");
      assert.equal(await net.balanceOf(paid.driver), chg(1000) - chg(cost));
      if (name === "Quay") await inspect(page, "decided");
      await follow(page, "Review");
      await see(page, "Nothing is held");
    }
  });

  test("sees unfunded energy and orphans as they arrive, and finds and stops a running charge", async (t) => {
    const page = await arrive(t, "/operator/unbilled", { viewport: DESKTOP });
    await see(page, "Every stop has its session");
    await see(page, "All energy was authorised");
    await inspect(page, "unbilled-empty");
    const charger = await net.charger({ name: "<b>Depot</b>" });
    await charger.call("StopTransaction", { transactionId: 77, meterStop: 123_456, timestamp: net.now() });
    await see(page, "123456 Wh");
    const free = await charger.begin({ token: "NOBODY" });
    await net.advance(900);
    await free.end(2500);
    await page.getByRole("row", { name: /<b>Depot<\/b>.*2\.5.kWh/ }).waitFor();

    const paid = await net.pay(charger);
    const { transactionId } = await charger.begin(paid.start, 2500);
    await follow(page, "Sessions");
    await page.getByRole("searchbox").fill("no such thing");
    await see(page, "No session matches");
    await page.getByRole("searchbox").fill(paid.driver.address);
    await eventually(async () => (await page.locator("tbody tr").count()) === 1);
    await follow(page, "<b>Depot</b>");
    await page.getByRole("button", { name: "Stop this charge" }).click();
    assert.equal(await eventually(() => charger.stops[0]), transactionId);
  });

  test("watches the books, the pool, the queue and the gas change with no reload", async (t) => {
    const page = await arrive(t, "/operator", { viewport: DESKTOP, expected: [/status of 503/] });
    for (const text of ["Balanced", "Enough gas", "All is mined", "Indexer"]) await see(page, text);
    const { chain, app } = net.network;
    const driver = await net.driver();
    const pool = (await net.read("getRewardPool"))[0] + chg(500);
    await net.send(driver, "fundRewardPool", chg(500));
    await see(page, (pool / chg(1)).toLocaleString("en"));

    const charger = await net.charger();
    await chain.control.setAutomine(false);
    const paying = net.pay(charger, { driver });
    await see(page, "Unmined transaction");
    const { queue, transactions } = await net.admin("/relayer");
    assert.deepEqual(
      [queue.map(({ status }) => status), transactions.map(({ attempts }) => attempts)],
      [["sent"], [1]],
    );
    await chain.control.setAutomine(true);
    await chain.control.mine({ blocks: 1 });
    await paying;
    await see(page, "All is mined");

    await app.services.store.write(async ({ db }) => {
      const ledger = await getMeta(db, "ledger");
      await setMeta(db, "ledger", { ...ledger, deposits: ledger.deposits + chg(3) });
    });
    await net.send(driver, "fundRewardPool", 1n);
    await see(page, /It holds 3\.00.CHG less than it owes/);
    await chain.control.setBalance({ address: devAccount("oracle").address, value: 1n });
    await see(page, "Out of gas");
    await see(page, /^(Degraded|Unhealthy)$/);
    await inspect(page, "overview-trouble");
  });

  test("is the only one who is shown these pages", async (t) => {
    await see(await arrive(t, "/operator/review", { account: await net.driver(0) }), "not for this wallet");
  });
});
