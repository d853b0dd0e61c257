import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { buy, getDesk } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { startDeskNetwork, usd } from "../support/desk.ts";
import { chg, eventually } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

describe("the portal of a network with a desk", { skip }, async () => {
  const operator = devAccount("registrar");
  const app = { portal: { buyUrl: "https://ramp.example/tusd" }, operators: [operator.address] };
  const [browser, net] = await Promise.all([startBrowser(), startDeskNetwork(app)]);
  const { chain, rpcUrl } = net.network;
  const tariff = { startFee: chg(5), perKwh: chg(3.9) };
  const newCharger = () => net.charger({ name: "Harbour", ratedPowerW: 50_000, tariff });

  async function arrive(t, account, path, expected = []) {
    const page = await visit(t, browser, net.url, { expected });
    const wallet = await injectWallet(page, account, rpcUrl);
    await page.goto(path);
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const sees = (text) => page.getByText(text).first().waitFor();
    const fact = (label, value) => page.locator(".facts > div", { hasText: label }).getByText(value).first().waitFor();
    return { page, wallet, press, sees, fact };
  }

  test("20 of Circle's token and no ETH pay for a charge, both cash out, and every unit is accounted for", async (t) => {
    const [charger, account] = [await newCharger(), await net.saver(20)];
    const { owner } = charger.station;
    const [supply, deskBefore] = [await net.readToken("totalSupply"), await net.dollarsOf(net.desk)];

    const driver = await arrive(t, account, `/stations/${charger.id}?connector=1`, [/status of 409 .*\/quotes/]);
    await driver.sees("0.39 USD / kWh");
    await driver.page.getByLabel("Spend at most").fill("15");
    await inspect(driver.page, "desk-station");
    await driver.press("Prepay 15.00 USD and start");
    await driver.press("Test Wallet");
    const charge = await charger.begin(await eventually(() => charger.starts[0]));
    assert.deepEqual(driver.wallet.approved, ["eth_signTypedData_v4", "eth_signTypedData_v4"]);
    await net.advance(1800);
    await charge.sample(18_690);
    await driver.sees("7.22 USD left");
    await inspect(driver.page, "desk-charging");
    await charge.end(18_690);

    // 0.50 and 18.69 kWh at 0.39 are 7.7891.
    await driver.fact("Total", "7.78 USD");
    await driver.page.locator(".stat", { hasText: "You paid" }).getByText("7.78").waitFor();
    await driver.fact("Refunded", "7.22 USD");
    await driver.fact("Exact price", "77.891 CHG");
    await inspect(driver.page, "desk-receipt");

    await driver.page.getByRole("link", { name: "Wallet" }).click();
    await driver.press("Sign in with your wallet");
    await driver.sees("Not yet turned into CHG");
    await inspect(driver.page, "desk-wallet");
    await driver.press("Cash out");
    await driver.fact("You get", "7.366682 TUSD");
    await inspect(driver.page, "desk-cash-out");
    await driver.press("Sign and cash out");
    await driver.sees("Cashed out");

    const seller = await arrive(t, owner, "/owner");
    await signIn(seller.page);
    await seller.sees("Ready to claim");
    await inspect(seller.page, "desk-owner");
    await seller.press("Claim and cash out");
    await seller.press("Sign and cash out");
    await seller.sees("Cashed out");
    assert.deepEqual(seller.wallet.approved, ["personal_sign", "eth_signTypedData_v4"]);

    // The driver's 2% counts as bought. The owner has the bill and 3%, less 2% of both. The pool paid both rewards.
    const [ofDriver, ofOwner, ofDesk] = await Promise.all([account, owner, net.desk].map(net.dollarsOf));
    assert.deepEqual([ofDriver, ofOwner], [usd(20) - usd(7.7891) + usd(0.155782), usd(7.862317)]);
    assert.equal(ofDriver + ofOwner + (ofDesk - deskBefore), usd(20));
    assert.equal(await net.readToken("totalSupply"), supply);
    const { held, required } = (await getDesk(net.client)).backing;
    assert.equal(deskBefore - BigInt(required), usd(0.155782) + usd(0.233673), "the pool's backing paid the rewards");
    assert.equal(BigInt(held) - BigInt(required), usd(0.160456), "the rest is the operator's fee");
    for (const each of [account, owner]) {
      assert.deepEqual([await net.balanceOf(each), await net.network.app.services.client.getBalance(each)], [0n, 0n]);
    }
  });

  test("a driver who is short is told how to get the stablecoin, and sees it arrive", async (t) => {
    const [charger, account] = [await newCharger(), await net.saver(3)];
    const path = `/stations/${charger.id}?connector=1`;
    const { page, wallet, press, sees, fact } = await arrive(t, account, path, [/status of 409 .*\/quotes/]);
    await press("Prepay 20.00 USD and start");
    await press("Test Wallet");
    await sees("put 17.00 TUSD more in your wallet");
    await fact("Network", net.network.app.services.portal.chainName);
    await fact("The token TUSD", net.desk.stablecoin.address.slice(0, 6));
    assert.equal(await page.getByRole("link", { name: "Buy TUSD" }).getAttribute("href"), app.portal.buyUrl);
    await press("Add TUSD to my wallet");
    assert.deepEqual(await eventually(() => wallet.tokens[0]), net.desk.stablecoin);
    await inspect(page, "desk-short");

    await chain.mint(net.desk, account.address, usd(17));
    await page.getByRole("link", { name: "Buy TUSD" }).waitFor({ state: "detached" });
    await sees("Two signatures (pay 20.00 TUSD, then start)");
    assert.deepEqual([await page.getByText("Too little").count(), wallet.approved], [0, []]);
  });

  test("an owner types a price in dollars, a driver a deposit, and the operator sees the backing", async (t) => {
    const charger = await newCharger();
    const owner = await arrive(t, charger.station.owner, `/owner/stations/${charger.id}/tariff`);
    await signIn(owner.page);
    assert.equal(await owner.page.getByLabel("Price per kWh").inputValue(), "0.39");
    await owner.page.getByLabel("Price per kWh").fill("0.45");
    await owner.sees("at 0.45 USD a kWh");
    await inspect(owner.page, "desk-tariff");

    const account = await net.saver(20);
    const driver = await arrive(t, account, "/wallet");
    await signIn(driver.page);
    await driver.page
      .getByRole("button", { name: /deposit|Top up/ })
      .first()
      .click();
    for (const [label, value] of Object.entries({ Amount: "12", "Cap per session": "5", "Cap per day": "10" }))
      await driver.page.getByLabel(label).fill(value);
    driver.wallet.declinesType = "TopUp";
    await driver.press("Sign and top up");
    await driver.sees("If you try again, it is used");
    await driver.sees("12.00 USD is now in your wallet as CHG");
    await inspect(driver.page, "desk-declined");
    driver.wallet.declinesType = undefined;
    await driver.press("Sign and top up");
    await driver.sees("Topped up");
    const { balance, sessionCap } = await net.read("getDeposit", account.address);
    assert.deepEqual([balance, sessionCap, await net.dollarsOf(account)], [chg(120), chg(50), usd(8)]);

    const admin = await arrive(t, operator, "/operator");
    await signIn(admin.page);
    await admin.fact("The desk holds", "TUSD");
    await inspect(admin.page, "desk-operator");
  });

  test("with the server down, a wallet's own transactions cash out", async (t) => {
    const account = await net.saver(20);
    await buy(net.client, account, usd(20));
    await chain.control.setBalance({ address: account.address, value: chg(1) });
    const { page, press, sees } = await arrive(t, account, "/recover", [/ERR_CONNECTION_REFUSED|ERR_FAILED/]);
    await sees("As the server last named it");
    await page.route("**/api/**", (route) => route.abort());
    await page.reload();
    await press("Look for my funds");
    await press("Test Wallet");
    await sees("Holds 20.00 USD");
    await sees("For all your CHG");
    await inspect(page, "desk-recover");
    await press("Cash out");
    await sees("Cashed out");
    assert.equal(await net.dollarsOf(account), usd(20));
  });
});
