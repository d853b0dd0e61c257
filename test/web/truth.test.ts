import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { request } from "../../backend/sdk/index.ts";
import { chg, eventually, startNetwork } from "../support/network.ts";
import { OFF_PEAK } from "../support/smart-charging.ts";
import { holdSession, people } from "./support/people.ts";
import { inspect, skip, startBrowser } from "./support/portal.ts";

const net = !skip && (await startNetwork());
const { stranger, arrive, payer, apiOf } = people(net, !skip && (await startBrowser()));

describe("the portal does not mislead", { skip }, () => {
  test("an estimate is at the power that is allowed, and says why", async (t) => {
    const charger = await net.virtualCharger({ connectors: 1, tariff: { perMinute: chg(1), idlePerMinute: chg(1) } });
    const page = await stranger(t);
    await page.goto(`/stations/${charger.id}`);
    await page.getByRole("radio", { name: "Energy" }).check();
    await page.getByLabel("Add").fill("5");
    await page.getByRole("button", { name: /^Prepay 13\.9\d/ }).waitFor();
    await net.command(charger, "set-power-limit", { limit: 4.2, unit: "kW" });
    await page.see(/Limited to 4\.2.kW now/);
    await page.see("The owner limits this station's power.");
    await page.getByRole("button", { name: /^Prepay 71\.7\d/ }).waitFor();
    await inspect(page, "limited-estimate");
  });

  test("a charger that is out of reach is said to be, with what to do and what becomes of the money", async (t) => {
    const charger = await net.charger({ name: "Quay" });
    const paid = await net.pay(charger, { prepayment: 20 });
    const charge = await charger.begin(paid.start);
    await net.advance(600);
    await charge.sample(1800);
    const page = await payer(t, paid);
    await page.goto(`/sessions/${paid.id}`);
    await page.see(/10\.8.kW/);
    await charger.close();
    await page.see("The charger is out of reach");
    await page.click("Stop charging");
    await page.see("It gets your stop when it is back. To stop now, end the charge at the car");
    await page.see(/20\.00.CHG at most\. The rest is refunded/);
    assert.deepEqual([await page.getByText(/10\.8.kW/).count(), await page.locator(".spin").count()], [0, 0]);
    await inspect(page, "out-of-reach");
  });

  test("a site's limit, a waived session, a free charge and an off-peak price are called what they are", async (t) => {
    const charger = await net.charger({ name: "Mill", tariff: OFF_PEAK });
    const waived = await net.reaches(await holdSession(net, charger), "held");
    await net.admin(`/sessions/${waived.id}/decide`, { action: "waive" });
    await charger.status(1, "Available");
    await net.command(charger, "start", { connectorId: 2 });
    const free = await charger.begin(await eventually(() => charger.starts[1]));
    await net.advance(900);
    await free.end(2000);

    const page = await arrive(t, charger.station.owner, "/owner/sessions");
    await page.getByRole("row", { name: /Waived.*Not billed/ }).waitFor();
    await page.getByRole("row", { name: /Free of charge.*2.kWh/ }).waitFor();
    assert.doesNotMatch(await page.getByRole("table").innerText(), /Settled|Unfunded/);
    await inspect(page, "owner-sessions");

    charger.answers.SetChargingProfile = { status: "Accepted" };
    const site = { name: "Depot", powerLimitW: 11_000, stationIds: [charger.id] };
    const api = await apiOf(charger.station.owner);
    const { id } = await request(api, "POST", "/api/owner/locations", site);
    await eventually(() => charger.received("SetChargingProfile").length === 2);
    await page.goto(`/owner/stations/${charger.id}/power`);
    await page.see(/It shares 11.kW with the other stations at Depot/);
    await inspect(page, "power-site");
    assert.doesNotMatch(await page.locator("main").innerText(), /Paused|driver's plan/);

    const away = await net.charger({ owner: charger.station.owner.address });
    await away.close();
    await request(api, "PATCH", `/api/owner/locations/${id}`, { stationIds: [charger.id, away.id] });
    await page.reload();
    await page.see(`of the site's power is kept for ${away.id}`);
    await inspect(page, "power-kept");

    await page.goto("/");
    const tile = await page.getByRole("link", { name: /Mill/ }).innerText();
    assert.match(tile, /0\.20.*off-peak/s);
    assert.doesNotMatch(tile, /\+ off-peak/);
  });
});
