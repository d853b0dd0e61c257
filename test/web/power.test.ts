import assert from "node:assert/strict";
import { test } from "node:test";
import { startSession } from "../../backend/sdk/index.ts";
import { chg, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork());
const browser = !skip && (await startBrowser());

test("an owner limits a station, adds a profile, pauses a session, and sends a limit in bulk", { skip }, async (t) => {
  const charger = await net.virtualCharger({ version: "2.0.1" });
  const page = await visit(t, browser, net.url);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const see = (text) => page.getByText(text).first().waitFor();
  const allowed = (text) => page.locator(".stat", { hasText: "Allowed now" }).getByText(text).waitFor();
  await injectWallet(page, charger.station.owner, net.network.rpcUrl);
  await page.goto(`/owner/stations/${charger.id}/power`);
  await signIn(page);
  await allowed(/^44\skW/);

  await page.getByLabel("At most").fill("lots");
  await press("Set the limit");
  await see("Enter a number");
  await page.getByLabel("At most").fill("30,5");
  await press("Set the limit");
  await page.getByRole("button", { name: "Lift the limit: Whole station" }).waitFor();

  await press("Add a profile");
  const profile = page.getByLabel("The profile, as in OCPP");
  const example = await profile.inputValue();
  await inspect(page, "power-profile");
  await profile.fill(example.slice(0, -1));
  await press("Send to the charger");
  await see("This is not JSON");
  await profile.fill(example);
  await press("Send to the charger");
  await see("Daily · id 1, stack level 0");
  await press("Ask the charger");
  await see("As the charger reports it");

  const wanted = { stationId: charger.id, connectorId: 1, prepayment: chg(50) };
  const session = await startSession(net.client, await net.driver(), wanted);
  await page.getByLabel("Limit for").selectOption({ label: "Session on connector 1" });
  await page.getByLabel("At most").fill("16");
  await page.getByLabel("Unit").selectOption("A");
  await press("Set the limit");
  await see(/11\skW at 3 × 230\sV/);
  await inspect(page, "power");

  await page.getByLabel("At most").fill("0");
  await press("Set the limit");
  await page.getByLabel("Schedule of").selectOption("1");
  await allowed(/^0\skW/);
  await charger.tick();
  assert.equal((await net.admin(`/sessions/${session.id}`)).powerW, 0);
  await press("Lift the limit: Session on connector 1");
  await see("The limit is lifted");
  await press("Clear profile 1");
  await allowed(/^22\skW/);

  await page.goto("/owner/bulk-runs");
  await page.getByLabel("All 1").check();
  await page.getByLabel("What to send").selectOption("set-power-limit");
  await page.getByLabel("At most").fill("7.4");
  await press("Send to 1 station");
  await page.waitForURL(/bulk-runs\/./);
  await page.goto(`/owner/stations/${charger.id}/power`);
  await allowed(/^7.4\skW/);
});
