import assert from "node:assert/strict";
import { once } from "node:events";
import { after, describe, test } from "node:test";
import express from "express";
import { portalFolder } from "../../backend/api/portal-folder.ts";
import { NOTICE_SECONDS } from "../../backend/contract/limits.ts";
import { signIn, topUpDeposit } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet } from "./support/wallet.ts";

describe("the portal with its server down", { skip }, async () => {
  const [browser, net] = await Promise.all([startBrowser(), startNetwork()]);
  const { chain, clock, rpcUrl, deployment } = net.network;
  const files = express().use(express.static(portalFolder())).listen(0, "127.0.0.1");
  await once(files, "listening");
  after(() => files.close().closeAllConnections());

  test("a file server and a wallet are enough to claim, reclaim and withdraw", async (t) => {
    const [charger, driver] = [await net.charger(), await net.driver(100)];
    const settled = await net.pay(charger, { driver, prepayment: 10 });
    const charge = await charger.begin(settled.start);
    await net.advance(1800);
    await charge.end(5000);
    await net.reaches(settled, "settled");
    await topUpDeposit(await signIn(net.client, driver), driver, { amount: chg(30), sessionCap: 1n, dailyCap: 1n });
    await net.pay(charger, { driver, prepayment: 20, connectorId: 2 });

    await net.network.restart(async () => {
      const page = await visit(t, browser, `http://127.0.0.1:${files.address().port}`, { expected: [/404 .*\/api\//] });
      await injectWallet(page, driver, rpcUrl);
      const button = (name) => page.getByRole("button", { name, exact: true });
      const sees = (text) => page.getByText(text).waitFor();
      await page.goto("/");
      await sees("No connection");
      await inspect(page, "server-down");
      await page.getByRole("link", { name: "Recover funds" }).click();

      await page.getByLabel("ChargeCoin's contract").fill(driver.address);
      await inspect(page, "recover-start");
      await button("Look for my funds").click();
      await button("Test Wallet").click();
      await sees("There is no contract at this address");
      await button("Change the contract").click();
      await page.getByLabel("ChargeCoin's contract").fill(deployment.contract);
      await button("Look for my funds").click();
      assert.ok(await button("Reclaim").isDisabled());
      await inspect(page, "recover");

      await button("Claim").click();
      await sees("too little ETH");
      await chain.control.setBalance({ address: driver.address, value: chg(1) });
      await button("Claim").click();
      await sees("Holds 45.10 CHG");
      await button("Give notice").click();
      await sees("You can withdraw it from");

      await clock.advance(NOTICE_SECONDS + 60);
      await page.reload();
      await button("Look for my funds").click();
      await button("Reclaim").click();
      await sees("Holds 65.10 CHG");
      await button("Withdraw").click();
      await sees("Nothing is waiting");
    });
    assert.equal(await net.balanceOf(driver), chg(95.1));
  });

  test("an open page says that it is cut off, remembers the contract, and catches up afterwards", async (t) => {
    const page = await visit(t, browser, net.url, { expected: [/net::ERR_/] });
    await page.goto("/");
    await page.getByText("CP-1").waitFor();
    const other = await page.context().newPage();
    await other.goto("/recover");
    assert.equal(await other.getByLabel("ChargeCoin's contract").inputValue(), deployment.contract);
    await other.close();

    await net.network.restart(() => page.getByText("The connection is lost").waitFor());
    await net.station({ name: "Opened meanwhile" });
    await page.getByText("Opened meanwhile").waitFor();
    await page.getByText("The connection is lost").waitFor({ state: "detached" });
  });
});
