import assert from "node:assert/strict";
import { test } from "node:test";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork(LOOPBACK));
const browser = !skip && (await startBrowser());

test("an owner makes a depot, and a fleet is set up and scheduled to charge there", { skip }, async (t) => {
  const charger = await net.charger({ name: "Gate" });
  const car = await startListener(t, (response) => response.end('{"battery":{"level":62}}'));
  // The deleted vehicle's notice can reach its page before the page is left.
  const page = await visit(t, browser, net.url, { expected: [/status of 404.*customer\/vehicles\//] });
  const dialog = page.getByRole("dialog");
  const press = (name, within = page) => within.getByRole("button", { name, exact: true }).first().click();
  const see = (text) => page.getByText(text).first().waitFor();
  const field = (label) => page.getByLabel(label, { exact: true }).last();
  async function fill(values) {
    for (const [label, value] of Object.entries(values)) await field(label).fill(value);
  }
  async function submit(name, shot) {
    await inspect(page, shot);
    await press(name, dialog);
    await dialog.waitFor({ state: "detached" });
  }

  await injectWallet(page, charger.station.owner, net.network.rpcUrl);
  await page.goto("/owner/locations");
  await signIn(page);
  await press("Add a location");
  await fill({ Name: "Depot", Address: "Quay 1", Latitude: "52.5", Longitude: "13.4", "Site power limit": "17,5" });
  await field("Gate").check();
  await submit("Save", "location-dialog");
  await see(/17.5\skW/);

  await page.goto("/vehicles");
  await see("No vehicles yet");
  await inspect(page, "vehicles-empty");
  await press("Add a vehicle");
  await fill({ Name: "Blue van", Plate: "B-EV 1", "Battery size": "77", "MAC address": "a4-53-ee-01-02-03" });
  await submit("Add", "vehicle-dialog");
  await see("A4:53:EE:01:02:03");
  await field("Charge when it is cheapest").check();
  await press("Save smart charging");
  await fill({ "How full is it now?": "40" });
  await press("Set");
  await see("Your estimate");

  await press("Connect the endpoint");
  await fill({ URL: car.url, "Path in the reply": "battery.percent", "Secret value": "Bearer hush" });
  await press("Test");
  await see('The reply has no "percent"');
  await fill({ "Path in the reply": "battery.level" });
  await press("Test");
  await see("the battery is at 62%");
  await submit("Save", "endpoint-dialog");
  await see("From your endpoint");
  assert.equal(car.requests.at(-1).headers.authorization, "Bearer hush");

  await press("Add a schedule");
  await fill({ Arrives: "2090-01-01T18:00", Leaves: "2090-01-02T06:30", "Charge to": "90" });
  await field("Where").selectOption("Depot");
  await field("Repeat").selectOption("On chosen days");
  await press("Wed");
  await press("Fri");
  await press("Mon");
  await submit("Save", "stay-dialog");
  await see("Wed, Fri · Depot");
  await see("Leaves next on 4 Jan 2090, 06:30");
  await press("Edit 90% by 06:30");
  await fill({ "Charge to": "95" });
  await press("Save", dialog);
  await press("Turn off 95% by 06:30");
  await press("Turn on 95% by 06:30");
  await see("Leaves next on 4 Jan 2090, 06:30");
  await inspect(page, "vehicle-settings");

  await page.getByRole("link", { name: "Vehicles" }).first().click();
  await see("80% by 07:00");
  await press("Add a schedule");
  await field("Start at a time").check();
  await field("Station").selectOption("Gate");
  await field("Repeat").selectOption("Every day");
  await fill({ "Spend at most": "12" });
  await submit("Save", "start-dialog");
  await see("Start at 23:00");

  await press("Import a fleet");
  const choose = (text) =>
    field("Excel or CSV file").setInputFiles({ name: "fleet.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await choose("Name;Plate;Battery (kWh)\nBus 1;K-1;large\nBus 2;K-2;350");
  await see(/Line 2: "large"/);
  await inspect(page, "import-faults");
  await choose("Name;Plate;Battery (kWh)\nBus 1;K-1;412,5\nBus 2;K-2;350");
  await see("Import 2 vehicles");
  await submit("Import 2 vehicles", "import-preview");
  await see("Bus 2");
  await inspect(page, "vehicles");

  await page.getByRole("link", { name: "Settings of Bus 2" }).click();
  await press("Delete the vehicle");
  await press("Yes, delete it");
  await see("Bus 1");
  await page.getByRole("link", { name: "Bus 2", exact: true }).waitFor({ state: "detached" });

  await page.goto("/owner/locations");
  await page.getByText("Planned charges").click();
  await see("Gate, connector 1");
  await see(/Stays 12\sh 30\smin/);
  await inspect(page, "locations");
});
