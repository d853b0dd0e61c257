import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { request } from "../../backend/sdk/index.ts";
import { cardHolder } from "../support/card-holder.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { profileRequest } from "../support/power.ts";
import { OFF_PEAK, smartCharging, timeZone } from "../support/smart-charging.ts";
import { holdSession, people } from "./support/people.ts";
import { inspect, skip, startBrowser } from "./support/portal.ts";

const operator = privateKeyToAccount(generatePrivateKey());
const net = !skip && (await startNetwork({ operators: [operator.address] }));
const { stranger, arrive, apiOf } = people(net, !skip && (await startBrowser()));

describe("an owner's every day", { skip }, () => {
  test("sees what needs attention, comments on a held session, and reads the operator's decision", async (t) => {
    const charger = await net.charger({ name: "Quay" });
    const page = await arrive(t, charger.station.owner, "/owner");
    await page.see("Stations now");
    assert.equal(await page.getByRole("heading", { name: "Needs attention" }).count(), 0);
    const held = await holdSession(net, charger);
    const unpaid = await charger.begin({ token: "NOBODY", connectorId: 2 });
    await net.advance(900);
    await unpaid.end(2500);
    await charger.call("StatusNotification", { connectorId: 2, status: "Faulted", errorCode: "GroundFailure" });
    for (const text of ["1 session is held", "1 unfunded session this week", "Quay has an open alert"])
      await page.see(text);
    await inspect(page, "owner-attention");
    await page.click("Open 1 session is held", "link");
    await page.click("Quay", "link");
    await page.see("The register fell from 43000 Wh to 0 Wh.");
    await page.getByRole("figure", { name: /own register/ }).waitFor();
    await page.getByLabel("What you know").fill("The meter was swapped.\nIts log says <b>5 kWh</b>.");
    await page.click("Send to the operator");
    await page.getByRole("list", { name: "Comments" }).waitFor();
    await inspect(page, "owner-session-held");

    await page.goto("/owner/add");
    for (const [label, text] of Object.entries({
      Name: "Barn",
      "Station id": "BARN-1",
      "Rated power": "11",
      "How to reach you": "barn@example.org",
    }))
      await page.getByLabel(label, { exact: true }).fill(text);
    await inspect(page, "add-contact");
    await page.click("Continue");
    await page.click("Request admission");
    await page.see("Waiting for the registrar");

    const desk = await arrive(t, operator, "/operator");
    await desk.see("1 station waits for admission");
    await inspect(desk, "operator-attention");
    await desk.click("Open 1 station waits for admission", "link");
    await desk.see("barn@example.org");
    await desk.goto(`/operator/review/${held.id}`);
    await desk.see("Its log says <b>5 kWh</b>.");
    await inspect(desk, "operator-comments");
    await net.admin(`/sessions/${held.id}/decide`, {
      action: "change",
      usage: { energyWh: 5000 },
      note: "As in the log",
    });

    await page.goto(`/owner/sessions/${held.id}`);
    await page.see("The operator changed the figures");
    await page.see("As in the log");
    await page.locator(".facts .total", { hasText: /Total5\.00/ }).waitFor();
    await inspect(page, "owner-session-decided");
  });

  test("invites staff, who see and do what their role allows under their own name, and removes them", async (t) => {
    const charger = await net.charger({ name: "Mill" });
    charger.answers.Reset = { status: "Accepted" };
    const clerk = await net.driver(0);
    const owner = await arrive(t, charger.station.owner, "/owner/business");
    await owner.click("Invite");
    await owner.getByRole("dialog").getByLabel("Name").fill("Night shift");
    await owner.getByLabel("Wallet address").fill(clerk.address.toLowerCase());
    await inspect(owner, "staff-invite");
    await owner.click("Send the invitation");

    const page = await arrive(t, clerk, "/owner", { expected: [/status of 403/] });
    await page.see(/invites you to view their stations/);
    await inspect(page, "staff-invitation");
    await page.click("Accept");
    await page.see("You may view");
    await page.see("Stations now");
    await inspect(page, "staff-dashboard");
    assert.deepEqual([await page.offers(/Claim/), await page.offers(/Add a station|Business/, "link")], [false, false]);
    await page.click("Mill", "link");
    await page.click("Charger", "link");
    await page.see("Firmware and logs");
    assert.deepEqual(
      [await page.offers(/Restart|Unlock|firmware/), await page.offers(/Tariff|Configuration/, "link")],
      [false, false],
    );

    await owner.getByRole("row", { name: /Night shift.*Active/ }).waitFor();
    await inspect(owner, "business");
    await owner.click("Edit Night shift");
    await owner.getByLabel("They may").selectOption("operate");
    await owner.click("Save");
    await page.getByRole("button", { name: "Restart" }).waitFor();
    assert.equal(await page.offers(/firmware/), false);
    await inspect(page, "staff-control");

    await page.goto("/owner/bulk-runs");
    await page.getByLabel("All 1").check();
    await page.click("Send to 1 station");
    await inspect(page, "bulk-asks");
    await page.click("Do not send it");
    assert.deepEqual((await request(await apiOf(charger.station.owner), "GET", "/api/owner/bulk-runs")).items, []);
    await page.click("Send to 1 station");
    await page.click("Yes, send it to 1 station");
    await eventually(() => charger.received("Reset").length === 1);
    await page.goto("/owner/business");
    await page.see("Staff cannot open this page");
    await page.click("Dashboard", "link");
    await page.see("Stations now");

    await owner.click("Remove Night shift");
    await page.see("Earn with the charger you have");
    await owner.goto("/owner/audit-log");
    await owner.see("Night shift (staff)");
    await inspect(owner, "audit-staff");
  });

  test("searches by card, sets plugs, gives support and terms beside the network's, and archives a station", async (t) => {
    const [charger, holder] = [await net.charger({ name: "Yard" }), await cardHolder(net)];
    for (const [token, energyWh] of [
      [holder.token, 7000],
      [(await cardHolder(net)).token, 3000],
    ]) {
      const charge = await charger.begin({ token });
      await net.advance(3600);
      await charge.end(energyWh);
    }
    const page = await arrive(t, charger.station.owner, "/owner/sessions");
    await page.see(/^3.kWh/);
    await page.getByRole("searchbox").fill(holder.token);
    await page.getByText(/^3.kWh/).waitFor({ state: "detached" });
    await page.click("Yard", "link");
    await page.see(`…${holder.token.slice(-4)}`);

    await page.click("Business", "link");
    await page.getByLabel("Phone").fill("+49 (0)30 1234");
    await page.getByLabel("Terms", { exact: true }).fill("No parking <i>overnight</i>.");
    await page.click("Save support and terms");
    await page.see("Saved");
    const desk = await arrive(t, operator, "/operator/support");
    await desk.getByLabel("Email").fill("help@example.org");
    await desk.getByLabel("Link to terms").fill("https://example.org/terms");
    await desk.click("Save support and terms");
    await desk.see("Saved");
    await inspect(desk, "operator-support");

    await page.goto(`/owner/stations/${charger.id}/settings`);
    await page.getByRole("group", { name: "Connector 2" }).getByLabel("CHAdeMO").check();
    await page.click("Set the plugs");
    await page.see("Saved");
    await inspect(page, "station-settings");
    const driver = await stranger(t);
    await driver.goto("/help");
    await driver.see("help@example.org");
    await inspect(driver, "help");
    await driver.goto(`/stations/${charger.id}`);
    await driver.getByRole("radio", { name: /Connector 2 CHAdeMO/ }).waitFor();
    assert.equal(await driver.getByRole("link", { name: "+49" }).getAttribute("href"), "tel:+49301234");
    await driver.getByText("Terms", { exact: true }).click();
    for (const text of ["No parking <i>overnight</i>.", "help@example.org"]) await driver.see(text);
    await inspect(driver, "station-support");

    await page.click("Archive the station");
    await driver.see("This station is no longer in use");
    await page.click("Stations", "link");
    await page.see("No station matches");
    await page.getByLabel("Shown").selectOption("archived");
    await page.getByRole("row", { name: /Yard.*Archived/ }).waitFor();
    await inspect(page, "stations-archived");
    await page.click("Dashboard", "link");
    await page.see("From 2 settled sessions");
  });

  test("gives a location hourly prices and sees the saving, while a fleet's driver says what a vehicle needs", async (t) => {
    const { driver: newDriver, vehicle: newVehicle, until } = smartCharging(net);
    const charger = await net.virtualCharger({ version: "2.0.1", tariff: { perKwh: OFF_PEAK.perKwh } });
    const api = await apiOf(charger.station.owner);
    const site = await request(api, "POST", "/api/owner/locations", {
      name: "Depot",
      timeZone,
      stationIds: [charger.id],
    });
    const owner = await arrive(t, charger.station.owner, "/owner/locations");
    await owner.click("Energy prices at Depot");
    await owner.getByLabel("02:00").fill("-0,05");
    await owner.getByLabel("04:00").fill("0.30");
    await inspect(owner, "energy-prices");
    await owner.click("Save the prices");
    await owner.see("What planned charges save");
    const { daily } = await request(api, "GET", `/api/owner/locations/${site.id}/energy-prices`);
    assert.deepEqual(daily.slice(0, 5), [0.3, 0.3, -0.05, -0.05, 0.3].map(chg).map(String));

    await until("18:00");
    const driver = await newDriver();
    const van = await newVehicle(driver, { batteryWh: 55_000 });
    await van.plugInto(charger, 40);
    const page = await arrive(t, driver.account, `/vehicles/${van.id}`);
    await page.see("Waiting for the site's cheapest hours, at no extra cost to you. Charging starts at 02:00.");
    await owner.reload();
    await owner.locator(".facts .total", { hasText: /Saved on your energy7\.(69|70)/ }).waitFor();
    await inspect(owner, "energy-saving");

    await page.goto(`/vehicles/${van.id}/settings`);
    await page.click("Edit the vehicle");
    await page.getByLabel("Least power").fill("6");
    await page.getByLabel("It charges again after a pause").uncheck();
    await inspect(page, "vehicle-needs");
    await page.click("Save");
    await page.locator(".facts div", { hasText: /Least power6.kW/ }).waitFor();
    await page.goto(`/vehicles/${van.id}`);
    await page.see("with no pause, as it could not resume");
    await inspect(page, "vehicle-unbroken");

    const pausing = [
      [0, 11_000],
      [1800, 0],
      [3600, 11_000],
    ];
    await net.command(charger, "set-charging-profile", profileRequest(1, "TxDefaultProfile", pausing));
    await page.see("A limit here will pause it");
    await page.locator(".charge-figures", { hasText: /Done at18:(29|30)/ }).waitFor();
    assert.equal(await page.getByText("You will save").count(), 0);
    await inspect(page, "vehicle-paused-short");
  });
});
