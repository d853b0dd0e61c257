import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { parse } from "csv-parse/sync";
import { RPCClient } from "ocpp-rpc";
import { stationKey } from "../../backend/contract/ids.ts";
import { getStation, request, signIn as signInToApi } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { storeSessions } from "../support/stored-sessions.ts";
import { DESKTOP, inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork());
const browser = !skip && (await startBrowser());

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const follow = (page, name) => page.getByRole("link", { name, exact: true }).last().click();
const see = (page, text) => page.getByText(text).first().waitFor();

async function arrive(t, account, path, options) {
  const page = await visit(t, browser, net.url, options);
  const wallet = await injectWallet(page, account, net.network.rpcUrl, options);
  await page.goto(path);
  await signIn(page);
  return { page, wallet };
}

describe("a station's owner", { skip }, () => {
  test("adds a first station with no ETH, once the registrar has admitted it", async (t) => {
    const owner = await net.driver(0);
    await net.station({ id: "TAKEN" });
    const { page, wallet } = await arrive(t, owner, "/owner", { expected: [/status of 409/] });
    await see(page, "Earn with the charger you have");
    await inspect(page, "owner-welcome");
    await follow(page, "Add a station");

    await page.getByLabel("Name").fill("Mill Yard");
    await page.getByLabel("Station id").fill("TAKEN");
    await press(page, "Continue");
    await see(page, "Enter kilowatts");
    await page.getByLabel("Rated power").and(page.locator(":focus")).waitFor();
    await inspect(page, "add-station");
    await page.getByLabel("Rated power").fill("7,4");
    await press(page, "Continue");
    await page.locator("li:focus", { hasText: "Tariff" }).waitFor();
    await page.getByLabel("Price per kWh").fill("0.45");
    await page.getByLabel("Start fee").fill("1");
    await page.getByLabel("Another price at off-peak hours").check();
    await page.getByLabel("Off-peak price per kWh").fill("0.2");
    await page.reload();
    await see(page, "5.50 CHG");
    await see(page, "3.00 CHG");
    await inspect(page, "add-tariff");
    await press(page, "Request admission");
    await see(page, "There is a station TAKEN already");
    await page.getByLabel("Station id").fill("MILL+1.a");
    await press(page, "Continue");
    await press(page, "Request admission");
    await see(page, "Waiting for the registrar");
    await follow(page, "Stations");
    await see(page, "Requests for admission");
    await inspect(page, "owner-requests");
    await follow(page, "Mill Yard");
    await see(page, "Waiting for the registrar");
    await inspect(page, "add-waiting");

    const registrar = await arrive(t, devAccount("registrar"), "/operator/admissions", { viewport: DESKTOP });
    await press(registrar.page, "Decline");
    await registrar.page.getByLabel("Reason").fill("The data sheet says 11 kW.");
    await inspect(registrar.page, "admissions-decline");
    await press(registrar.page, "Decline the request");
    await see(page, "The data sheet says 11 kW.");
    await inspect(page, "add-declined");
    await press(page, "Change and ask again");
    await page.getByLabel("Rated power").fill("11");
    await press(page, "Continue");
    await press(page, "Request admission");
    await see(page, "Waiting for the registrar");

    const rival = await signInToApi(net.client, await net.driver(0));
    const squat = { stationId: "MILL+1.a", name: "Squat", ratedPowerW: 50_000, timeZone: "UTC", tariff: {} };
    await request(rival, "POST", "/api/owner/admissions", squat);
    await see(registrar.page, "2 wallets ask for this id");
    await inspect(registrar.page, "admissions");
    await press(registrar.page.locator("section", { hasText: owner.address }), "Admit");
    await see(registrar.page, "Nobody is waiting");
    await inspect(registrar.page, "admissions-empty");

    await see(page, "Mill Yard is admitted");
    await page.reload();
    await press(page, "Create a password");
    await see(page, "Waiting for the charger");
    await inspect(page, "add-connect");
    const [url, identity, password] = await page.locator(".facts code").allTextContents();
    const endpoint = url.slice(0, url.lastIndexOf("/"));
    const charger = new RPCClient({ endpoint, identity, password, protocols: ["ocpp1.6"], reconnect: false });
    t.after(() => charger.close({ force: true }));
    await charger.connect();
    await charger.call("BootNotification", { chargePointVendor: "Acme", chargePointModel: "Twin" });
    for (const connectorId of [1, 2])
      await charger.call("StatusNotification", { connectorId, errorCode: "NoError", status: "Available" });
    await see(page, "Acme Twin speaks OCPP 1.6");
    await press(page, "Continue");

    const label = page.getByRole("link", { name: "The page of connector 2" });
    assert.equal(await label.getAttribute("href"), `${net.url}/stations/MILL+1.a?connector=2`);
    await inspect(page, "add-codes");
    await page.emulateMedia({ media: "print" });
    assert.deepEqual([await label.isVisible(), await page.getByRole("heading").count()], [true, 0]);
    await page.emulateMedia({ media: "screen" });
    await follow(page, "Go to the station");
    await page.reload();
    await see(page, "22:00 to 06:00, Europe/Berlin");

    const station = await net.read("getStation", stationKey(identity));
    assert.deepEqual([station.owner, station.ratedPowerW], [owner.address, 11_000]);
    assert.partialDeepStrictEqual(await net.read("getTariff", station.tariffId), {
      perKwh: chg(0.45),
      startFee: chg(1),
      offPeakPerKwh: chg(0.2),
      offPeakStartMinute: 1320,
      offPeakEndMinute: 360,
    });
    assert.deepEqual(wallet.approved, ["personal_sign"]);
  });

  test("sees a charge arrive, claims it with no ETH, and exports the sessions", async (t) => {
    const owner = await net.driver(0);
    const charger = await net.charger({ owner: owner.address, name: "Harbour Car Park" });
    const other = await net.station({ owner: owner.address, name: "=Depot" });
    // The dashboard's period must not move on at midnight during the charge.
    const hour = new Date(net.now()).toLocaleString("sv", { timeZone: "Europe/Berlin", hour: "2-digit" });
    if (Number(hour) >= 21) await net.advance(3 * 3600);
    // Two of equal size a day, which were smaller in the month before.
    const past = Array.from({ length: 100 }, (_, index) => {
      const daysAgo = 1 + Math.floor(index / 2);
      const energyKwh = (daysAgo < 30 ? 14 : 9) + ((daysAgo * 5) % 13);
      const createdAtMs = net.network.clock.nowMs() - daysAgo * 86_400_000;
      const stationId = index % 2 ? other.id : charger.id;
      return { owner: owner.address, stationId, createdAtMs, energyWh: energyKwh * 1000, cost: chg(energyKwh / 2) };
    });
    await storeSessions(net.network.app.services, past);
    const { page } = await arrive(t, owner, "/owner", { viewport: DESKTOP });
    await see(page, "From 58 settled sessions");

    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    await see(page, "In use");
    await net.advance(7200);
    await charge.end(40_000);
    await see(page, "From 59 settled sessions");
    await see(page, "41.20 CHG");
    await see(page, /Up [\d.]+%/);
    await inspect(page, "owner-dashboard");
    await press(page, "Claim to wallet");
    await see(page, "Claimed");
    assert.equal(await net.balanceOf(owner), chg(41.2));
    await page.getByRole("combobox", { name: "Station" }).selectOption("=Depot");
    await page.getByLabel("Months").check();
    await see(page, "From 50 settled sessions");
    await press(page, "Earlier");
    await see(page, "Nothing was sold in this period");

    await follow(page, "Stations");
    await see(page, "Not connected yet");
    await inspect(page, "owner-stations");
    await page.getByRole("searchbox").fill("depot");
    await page.getByText("Harbour Car Park").waitFor({ state: "detached" });

    await follow(page, "Sessions");
    await press(page, "Revenue");
    await press(page, "Revenue");
    await page.locator("tbody tr").first().getByText("4.50 CHG").waitFor();
    await press(page, "Next");
    await see(page, "Page 2");
    await inspect(page, "owner-sessions");
    await page.getByRole("combobox", { name: "Station" }).selectOption("=Depot");
    const date = new Date(past[9].createdAtMs).toLocaleDateString("sv", { timeZone: "Europe/Berlin" });
    for (const name of ["From", "To"]) await page.getByLabel(name, { exact: true }).fill(date);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: "CSV" }).click(),
    ]);
    const rows = parse(readFileSync(await download.path()), { bom: true, from: 2 });
    assert.deepEqual(
      rows.map(([created, name]) => [created.slice(0, 10), name]),
      [[date, "'=Depot"]],
    );
  });

  test("changes a price with one transaction from a Safe, on a chain whose coin is not ETH", async (t) => {
    net.network.app.services.coin = "POL";
    t.after(() => {
      net.network.app.services.coin = "ETH";
    });
    const { id, owner } = await net.station();
    await net.network.chain.control.setBalance({ address: owner.address, value: chg(1) });
    const { page, wallet } = await arrive(t, owner, `/owner/stations/${id}`, { isSafe: true });
    await follow(page, "Tariff");
    await see(page, "This needs a little POL");
    await page.getByLabel("Per minute idle").fill("0.37");
    await press(page, "Set the tariff");
    await see(page, "The tariff is set");
    await eventually(async () => (await getStation(net.client, id)).tariff.idlePerMinute === `${chg(0.37)}`);
    assert.deepEqual(wallet.approved, ["personal_sign", "eth_sendTransaction"]);
    await inspect(page, "station-tariff-pol");
  });

  test("changes a station's tariff, settings and password, and disables it", async (t) => {
    const { id, station, rpc } = await net.charger({ name: "Town Hall" });
    const { page, wallet } = await arrive(t, station.owner, `/owner/stations/${id}`, { expected: [/status of 400/] });
    await see(page, "A charge may not be stopped in time");
    await inspect(page, "station-overview");

    await follow(page, "Tariff");
    await page.getByLabel("Per minute idle").fill("0.1");
    await page.getByLabel("Free idle time").fill("15");
    await page.getByLabel("Left idle").check();
    await see(page, "54.50 CHG");
    await press(page, "Set the tariff");
    await see(page, "too little ETH");
    await inspect(page, "station-tariff");
    await net.network.chain.control.setBalance({ address: station.owner.address, value: chg(1) });
    await press(page, "Set the tariff");
    await see(page, "The tariff is set");
    await eventually(async () => (await getStation(net.client, id)).tariff.idleGraceSeconds === 900);

    await follow(page, "Setup");
    await follow(page, "Settings");
    await page.getByLabel("Name", { exact: true }).fill("<b>Hall</b>");
    await press(page, "Save");
    await page.getByRole("heading", { name: "<b>Hall</b>" }).waitFor();
    await page.getByLabel("The meter's public key").fill("nonsense");
    await press(page, "Register the key");
    await page.getByRole("alert").waitFor();
    const { publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    await page.getByLabel("The meter's public key").fill(publicKey.export({ type: "spki", format: "pem" }));
    await press(page, "Register the key");
    await see(page, "The key is registered");
    wallet.declines.add("eth_sendTransaction");
    await press(page, "Disable the station");
    await see(page, "You declined");
    await press(page, "Disable the station");
    await page.getByRole("button", { name: "Enable the station" }).waitFor();
    await inspect(page, "station-settings");
    assert.partialDeepStrictEqual(await getStation(net.client, id), { active: false, meterKeys: [{}] });

    await follow(page, "Connection");
    await see(page, "The charger is online");
    await inspect(page, "station-connection");
    await press(page, "Replace");
    await press(page, "Replace the password");
    await see(page, "Offline");
    await eventually(() => rpc.state === 3);
  });
});
