import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { describe, test } from "node:test";
import { request } from "../../backend/sdk/index.ts";
import { cardHolder, uid } from "../support/card-holder.ts";
import { present, untilCue } from "../support/card-links.ts";
import { startNetwork } from "../support/network.ts";
import { people } from "./support/people.ts";
import { inspect, skip, startBrowser } from "./support/portal.ts";

const net = !skip && (await startNetwork());
const { stranger, arrive, apiOf } = people(net, !skip && (await startBrowser()));

describe("a driver's every day", { skip }, () => {
  test("finds a station by town, plug and distance, gets directions, and opens the page in a wallet", async (t) => {
    for (const [name, address, latitude, longitude, type] of [
      ["Cathedral", "Domkloster 4, Köln", 50.941, 6.958, "Type 2"],
      ["Market", "Markt 1, Bonn", 50.735, 7.102, "CCS2"],
    ]) {
      const { id, station } = await net.charger({ name });
      const owner = await apiOf(station.owner);
      await request(owner, "POST", "/api/owner/locations", {
        name: "Car park",
        address,
        latitude,
        longitude,
        stationIds: [id],
      });
      await request(owner, "PATCH", `/api/owner/stations/${id}`, { plugs: [{ connectorId: 1, type }] });
    }
    const page = await stranger(t);
    const shows = (pattern) => page.locator(".tiles", { hasText: pattern }).waitFor();
    await page.goto("/");
    await page.getByRole("searchbox").fill("koln");
    await shows(/^(?!.*Market).*Cathedral/);
    await page.getByRole("searchbox").fill("");
    await page.getByLabel("Plug").selectOption("CCS2");
    await shows(/^(?!.*Cathedral).*Market/);
    await page.getByLabel("Plug").selectOption("");
    await page.context().grantPermissions(["geolocation", "clipboard-read", "clipboard-write"]);
    await page.context().setGeolocation({ latitude: 50.726, longitude: 7.102 });
    await page.click("Near me");
    await shows(/Market1.km away.*Cathedral26.km away/);
    await inspect(page, "stations-near");

    await page.click(/Market/, "link");
    const directions = new URL(await page.getByRole("link", { name: "Directions" }).getAttribute("href"));
    assert.equal(directions.searchParams.get("destination"), "50.735,7.102");
    await page.getByRole("radio", { name: /Connector 1 CCS2/ }).check();
    await inspect(page, "station-plugs");
    await page.click(/^Prepay/);
    const linkOf = (name) => page.getByRole("link", { name }).getAttribute("href");
    assert.equal(await linkOf("MetaMask"), page.url().replace("http://", "https://link.metamask.io/dapp/"));
    assert.equal(new URL(await linkOf("Coinbase Wallet")).searchParams.get("cb_url"), page.url());
    await inspect(page, "no-wallet");
    await page.click("Copy the link to this page");
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), page.url());
  });

  test("links a card by tapping it, and a car by plugging it in", async (t) => {
    const [charger, { driver, client }, token] = [await net.charger({ name: "Depot" }), await cardHolder(net), uid()];
    const page = await arrive(t, driver, "/cards");
    await page.click("Link at a charger");
    await page.getByLabel("Name").fill("Fob");
    await page.getByLabel("Station").selectOption({ label: "Depot" });
    await inspect(page, "link-begin");
    await page.click("Begin");
    await page.see("Tap the card now");
    await inspect(page, "link-cue");
    await present(charger, uid());
    await page.see("1 of 4 done");
    await present(charger, token);
    await page.see("The charger read another card");
    await page.click("Try again");
    await page.click("Begin");
    for (let count = 0; count < 4; count++) {
      await page.see(`${count} of 4 done`);
      await untilCue(net, charger.id);
      await present(charger, token);
    }
    await page.click("Done");
    await page.getByRole("row", { name: new RegExp(`Fob.*${token}`) }).waitFor();
    await inspect(page, "cards");

    const { id } = await request(client, "POST", "/api/customer/vehicles", { name: "Van" });
    await page.goto(`/vehicles/${id}/settings`);
    await page.click("Link at a charger");
    await page.getByLabel("Station").selectOption({ label: "Depot" });
    await page.getByLabel("Connector").selectOption("2");
    await page.click("Begin");
    for (let count = 0; count < 3; count++) {
      await page.see(`${count} of 3 done`);
      await untilCue(net, charger.id);
      await page.see("Plug the car in now");
      await charger.status(2, "Preparing");
      await present(charger, "VID:02AB00000001");
      await charger.status(2, "Available");
    }
    await page.click("Done");
    await page.see(/02:?AB:?00:?00:?00:?01/);
  });

  test("prints a receipt with the seller that the owner entered, and exports a range of days with the card and vehicle", async (t) => {
    const [charger, holder] = [await net.charger({ name: "Harbour" }), await cardHolder(net)];
    await request(holder.client, "POST", "/api/customer/vehicles", { name: "Red van", cardIds: [holder.card.id] });
    const owner = await arrive(t, charger.station.owner, "/owner/business");
    await owner.getByLabel("Seller's name").fill("<b>Harbour</b> Energy Ltd");
    await owner.getByLabel("Postal address").fill("1 Quay\nPort Town");
    await owner.getByLabel("Tax id").fill("DE123456789");
    await owner.getByLabel("Tax rate").fill("19");
    await owner.click("Save the seller");
    await owner.see("Saved");
    for (const energyWh of [5000, 10_000]) {
      await net.advance(3 * 86_400);
      const charge = await charger.begin({ token: holder.token });
      await net.advance(3600);
      await charge.end(energyWh);
      await net.reaches((await holder.sessions()).at(-1), "settled");
    }

    const page = await arrive(t, holder.driver, "/history");
    await page.see(/5.kWh/);
    await page.getByLabel("From").fill(new Date(Date.parse(net.now()) - 86_400_000).toISOString().slice(0, 10));
    await page.getByText(/5.kWh/).waitFor({ state: "detached" });
    await inspect(page, "history-range");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("CSV")]);
    const rows = (await readFile(await download.path(), "utf8")).trim().split("\n");
    assert.deepEqual([rows.length, rows[1].includes(`${holder.token},Key ring,Red van`)], [2, true]);

    await page.click("Harbour", "link");
    await page.see("Receipt for expenses");
    await inspect(page, "receipt-with-seller");
    await page.click("Receipt for expenses", "link");
    await page.getByLabel("Buyer's name and address").fill("Vans Inc.");
    await inspect(page, "expense-receipt");
    await page.emulateMedia({ media: "print" });
    const printed = (await page.locator("body").innerText()).replace(/\s+/g, " ");
    assert.match(
      printed,
      /^Receipt for charging.*<b>Harbour<\/b> Energy Ltd 1 Quay Port Town Tax id DE123456789 Buyer Vans Inc\./,
    );
    assert.match(
      printed,
      /Total paid 10\.00 CHG Tax included, at 19% 1\.60 CHG Without tax 8\.40 CHG Paid on chain \d+, in transaction 0x\w+$/,
    );
  });
});
