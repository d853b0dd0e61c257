import assert from "node:assert/strict";
import { test } from "node:test";
import { getReceipt, request, signIn } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { chg } from "../support/network.ts";
import { launchDemo } from "../support/processes.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";

const browser = !skip && (await startBrowser());
const demo = !skip && (await launchDemo("night", ["--no-history"]));

test("the demo driver's vehicle charges overnight at the off-peak price, and a plan that is stopped says why", {
  skip,
}, async (t) => {
  const page = await visit(t, browser, demo.url);
  const press = (name) => page.getByRole("button", { name }).click();
  const see = (text) => page.getByText(text).first().waitFor({ timeout: 300_000 });
  const driver = await signIn({ url: demo.url }, devAccount("driver"));
  const [{ id }] = (await request(driver, "GET", "/api/customer/vehicles")).items;
  await page.goto("/");
  await press("Demo driver");
  await page.getByRole("button", { name: "Switch role" }).waitFor();
  await page.getByRole("link", { name: "Vehicles" }).first().click();
  await page.getByRole("link", { name: "Demo hatchback" }).first().click();
  await see("Not plugged in");
  await inspect(page, "vehicle-unplugged");

  await press("Plug in for the night");
  await see("Waiting for the off-peak price. Charging starts at 22:00.");
  await page.getByRole("img", { name: /It charges from 22:00 to 00:4\d at 11.kW/ }).waitFor();
  await inspect(page, "vehicle-waiting");
  await see("It reached its target.");
  await see("Your bill");
  await page
    .locator(".facts .total")
    .getByText(/^4\.8\d.EUR/)
    .waitFor();
  await inspect(page, "vehicle-done");
  const { session } = await request(driver, "GET", `/api/customer/vehicles/${id}/charging`);
  const { usage } = (await getReceipt(driver, session.id)).evidence;
  assert.equal(usage.offPeakWh, usage.energyWh);
  const { cost } = await request(driver, "GET", `/api/customer/sessions/${session.id}`);
  assert.equal(BigInt(cost), (BigInt(usage.energyWh) * chg(0.2)) / 1000n);

  // So slow that there is time for every step, however busy the machine is.
  await request(driver, "PATCH", `/api/customer/vehicles/${id}`, { maxAcPowerW: 1000 });
  await press("Plug in for the night");
  await see("The deadline cannot be met");
  const running = (await request(driver, "GET", `/api/customer/vehicles/${id}/charging`)).session;
  await page.goto(`/sessions/${running.id}`);
  await see(/Demo hatchback · Charging/);
  await inspect(page, "session-of-vehicle");
  await page.getByRole("link", { name: "Demo hatchback" }).click();
  await press("Charge now");
  await see("The plan is on hold");
  await inspect(page, "vehicle-charge-now");
  await press("Return to plan");
  await see("as near to the target as it can");
  await press("Stop");
  await see("You stopped the charge.");
});
