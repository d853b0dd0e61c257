import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";
import { verifyReceipt } from "../../backend/sdk/index.ts";
import { cardHolder } from "../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

describe("a driver in the portal", { skip }, async () => {
  const [browser, net] = await Promise.all([startBrowser(), startNetwork()]);
  const tariff = { startFee: chg(1), perKwh: chg(0.5), idlePerMinute: chg(0.1), idleGraceSeconds: 600 };
  const harbour = await net.charger({ id: "HARBOUR+1@x", name: "Harbour rapid charger", ratedPowerW: 50_000, tariff });
  const market = await net.charger({ name: "Market square" });
  await net.station({ name: "<b>Old</b> garage", ratedPowerW: 11_000, tariff: { perMinute: chg(1) } });
  const stationPath = (charger, connectorId) => `/stations/${encodeURIComponent(charger.id)}?connector=${connectorId}`;

  async function arrive(t, path, { funds = 100, expected = [], chainId = undefined } = {}) {
    const page = await visit(t, browser, net.url, { expected });
    const driver = await net.driver(funds);
    const wallet = await injectWallet(page, driver, net.network.rpcUrl, { chainId });
    await page.goto(path);
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const sees = (text) => page.getByText(text).first().waitFor();
    return { page, driver, wallet, press, sees };
  }

  test("the first pages show prices with no wallet, in under 250 kB of gzipped script", async (t) => {
    for (const [path, text] of [
      ["/", "Harbour rapid charger"],
      [stationPath(harbour, 1), "0.50 CHG / kWh"],
    ]) {
      const page = await visit(t, browser, net.url);
      const scripts = [];
      page.on("response", (response) => response.url().endsWith(".js") && scripts.push(response.body()));
      await page.goto(path);
      await page.getByText(text).first().waitFor();
      await inspect(page, path === "/" ? "stations" : "station");
      const bytes = (await Promise.all(scripts)).reduce((sum, body) => sum + gzipSync(body).length, 0);
      t.diagnostic(`${path}: ${bytes} bytes`);
      assert.ok(bytes > 50_000 && bytes < 250_000, `${path} loads ${bytes} bytes`);
    }
  });

  test("searches, signs once, watches, reloads, stops, verifies the receipt and claims the reward", async (t) => {
    const { page, driver, wallet, press, sees } = await arrive(t, "/");
    await sees("<b>Old</b> garage");
    await page.getByRole("searchbox").fill("harb");
    await page.getByText("Market square").waitFor({ state: "detached" });
    await page.getByRole("link", { name: "Harbour rapid charger" }).click();
    await page.getByRole("radio", { name: "Connector 2" }).check();
    await page.getByRole("radio", { name: "Energy" }).check();
    await press("Prepay 11.14 CHG and start");
    await page.getByRole("button", { name: "Test Wallet" }).waitFor();
    await inspect(page, "choose-wallet");
    await press("Test Wallet");

    const start = await eventually(() => harbour.starts[0]);
    assert.equal(start.connectorId, 2);
    await sees("Plug in your car");
    await inspect(page, "starting");
    const charge = await harbour.begin(start);
    for (const energyWh of [1500, 4500, 7700, 10_000]) {
      await net.advance(240);
      await charge.sample(energyWh);
    }
    await sees("5.14 CHG left");
    await page.reload();
    await sees("5.14 CHG left");
    await page.locator(".recharts-area-curve").waitFor();
    await inspect(page, "charging");

    await press("Stop charging");
    await eventually(() => harbour.stops.length > 0);
    await charge.end(10_000);
    await sees("10 kWh at 0.50 CHG");
    await page.locator(".facts > div", { hasText: "Refunded" }).getByText("5.14 CHG").waitFor();
    assert.deepEqual(wallet.approved, ["eth_signTypedData_v4"]);
    assert.equal(await net.balanceOf(driver), chg(94));

    await press("Verify against the chain");
    await sees("This receipt matches the chain");
    await inspect(page, "receipt");
    const [download] = await Promise.all([page.waitForEvent("download"), press("Download")]);
    const receipt = JSON.parse(readFileSync(await download.path(), "utf8"));
    assert.equal((await verifyReceipt(receipt, net.network.app.services.client)).valid, true);

    await page.route("**/receipt", (route) => route.fulfill({ json: { ...receipt, refund: "1" } }));
    await page.reload();
    await press("Verify against the chain");
    await sees("This receipt does not match the chain");

    await page.getByRole("link", { name: "History" }).click();
    await sees("Sign in to see this");
    await inspect(page, "sign-in");
    await press("Sign in with your wallet");
    await page.getByRole("row", { name: /Harbour.*Settled.*10\skWh.*6\.00\sCHG/ }).waitFor();
    await inspect(page, "history");
    const [sheet] = await Promise.all([page.waitForEvent("download"), press("CSV")]);
    assert.equal(sheet.suggestedFilename(), "chargecoin-sessions.csv");
    assert.match(readFileSync(await sheet.path(), "utf8"), /Harbour rapid charger/);

    await page.getByRole("link", { name: "Wallet" }).click();
    await press("Claim");
    await sees("94.12 CHG");
    assert.equal(await net.balanceOf(driver), chg(94.12));
    assert.equal(await net.network.app.services.client.getBalance(driver), 0n);
  });

  test("has a way forward from a wrong network, too little CHG, a declined signature and a refusing charger", async (t) => {
    const { page, driver, wallet, press, sees } = await arrive(t, stationPath(market, 1), {
      funds: 7.5,
      chainId: 1,
      expected: [/status of 409 .*\/quotes/],
    });
    wallet.declines.add("wallet_switchEthereumChain");
    await press("Prepay 20.00 CHG and start");
    await press("Test Wallet");
    await sees("Wrong network");
    await eventually(() => wallet.declines.size === 0);
    await sees("Too little CHG");
    await inspect(page, "obstacles");

    await press("Switch network");
    await page.getByText("Wrong network").waitFor({ state: "detached" });
    await press("Use my 7.50 CHG");
    wallet.declines.add("eth_signTypedData_v4");
    await press("Prepay 7.50 CHG and start");
    await sees("You declined in your wallet");
    assert.deepEqual(wallet.approved, ["wallet_addEthereumChain"]);

    market.startAnswer = "Rejected";
    await press("Prepay 7.50 CHG and start");
    await sees("The charger refused to start. All 7.50 CHG is back in your wallet.");
    assert.equal(await net.balanceOf(driver), chg(7.5));
    await inspect(page, "cancelled");

    await page.getByRole("link", { name: "Try again" }).click();
    await market.status(1, "Faulted");
    await sees("Connector 1 cannot start a charge now");
    assert.ok(await page.getByRole("button", { name: "Prepay" }).isDisabled());
  });

  test("sees why a session is held, and what it would cost", async (t) => {
    const { page, driver, sees } = await arrive(t, "/history");
    await signIn(page);
    await sees("No charges yet");
    const charger = await net.charger({ name: "Office car park" });
    const charge = await charger.begin((await net.pay(charger, { driver, prepayment: 30 })).start);
    await page.getByRole("link", { name: "Office car park" }).click();
    await net.advance(600);
    await charge.sample(3000);
    await net.advance(60);
    await charge.end(900_000);
    await sees("The meter's readings are being checked");
    await sees("27.00 CHG left");
    await inspect(page, "held");
  });

  test("keeps a deposit, its caps, a card and a profile", async (t) => {
    const { page, driver, wallet, press, sees } = await arrive(t, "/wallet", { expected: [/status of 400 .*\/cards/] });
    const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text);
    const submit = async () => {
      await page.keyboard.press("Enter");
      await page.getByRole("dialog").waitFor({ state: "detached" });
    };
    await signIn(page);
    await press("Top up");
    await fill("Amount", "40,5");
    await fill("Cap per session", "15");
    await fill("Cap per day", "30");
    await inspect(page, "top-up");
    await submit();
    await press("Caps");
    await fill("Cap per session", "10");
    await fill("Cap per day", "35");
    await submit();
    await sees("35.00 CHG");
    // The sign-in outlasts the wallet's connection, so one dialog opens over another.
    wallet.isConnected = false;
    await page.reload();
    await press("Withdraw");
    await fill("Amount", "0.5");
    await press("Sign and withdraw");
    await page.getByRole("button", { name: "Test Wallet" }).waitFor();
    await page.keyboard.press("Escape");
    await press("Sign and withdraw");
    await press("Test Wallet");
    await sees("40.00 CHG");
    const { balance, sessionCap, dailyCap } = await net.read("getDeposit", driver.address);
    assert.deepEqual([balance, sessionCap, dailyCap], [chg(40), chg(10), chg(35)]);
    await inspect(page, "wallet");

    await page.getByRole("link", { name: "Cards" }).click();
    await press("Type a number");
    await fill("Name", "Blue fob");
    await fill("Last day", "2099-06-30");
    await fill("Number", "x");
    await press("Link");
    await sees("A card's number has 4 to 36 letters and digits.");
    await fill("Number", "04:a1:b2:c3");
    await submit();
    await sees("Until 30 Jun 2099");
    await inspect(page, "cards");
    const verdict = async () => (await harbour.call("Authorize", { idTag: "04A1B2C3" })).idTagInfo.status;
    assert.equal(await verdict(), "Accepted");
    await press("Block Blue fob");
    await page.getByRole("button", { name: "Unblock" }).waitFor();
    assert.equal(await verdict(), "Blocked");
    await press("Unblock Blue fob");
    await sees("Until 30 Jun 2099");

    await page.goto("/profile");
    await inspect(page, "profile");
    await page.getByLabel("Time zone").selectOption("Asia/Tokyo");
    await page.getByLabel("Theme").selectOption("dark");
    await press("Save");
    await page.locator("html[data-theme=dark]").waitFor();
    await page.getByRole("link", { name: "Cards" }).click();
    await sees("Until 1 Jul 2099");
    await page.goto("/profile");
    await press("Sign out");
    await sees("Sign in to see this");
  });

  test("a receipt shows what was left off a bill that reached its limit", async (t) => {
    const [holder, charger] = [await cardHolder(net, 30, 10), await net.charger({ name: "Depot" })];
    const charge = await charger.begin(holder);
    await net.advance(3600);
    await charge.end(14_000);
    const { id } = await net.reaches((await holder.sessions())[0], "settled");
    const page = await visit(t, browser, net.url);
    await injectWallet(page, holder.driver, net.network.rpcUrl);
    await page.goto("/profile");
    await signIn(page);
    await page.getByRole("button", { name: "Sign out" }).waitFor();
    await page.goto(`/sessions/${id}`);
    await page.getByText(/beyond the limit of 10\.0+\sCHG/).waitFor();
    await page.getByText(/^4\.0+\sCHG$/).waitFor();
    await inspect(page, "receipt-at-limit");
  });
});
