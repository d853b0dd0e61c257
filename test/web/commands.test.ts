import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { eventually, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork());
const browser = !skip && (await startBrowser());

describe("an owner's commands", { skip }, () => {
  test("a buyer is asked to change the charger's password, and does so from the warning", async (t) => {
    const [charger, buyer] = [await net.virtualCharger({ name: "Bought Yard" }), await net.driver(0)];
    await net.send(charger.station.owner, "transferStation", charger.station.key, buyer.address);
    await net.send(buyer, "acceptStation", charger.station.key);
    const page = await visit(t, browser, net.url);
    await injectWallet(page, buyer, net.network.rpcUrl);
    await page.goto(`/owner/stations/${charger.id}`);
    await signIn(page);
    const warning = page.getByText("Change the previous owner's password");
    await warning.waitFor();
    await inspect(page, "station-handed-over");
    await page.getByRole("button", { name: "Change it now" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Change the password" }).click();
    await warning.waitFor({ state: "detached" });
    await page.getByText("Free", { exact: true }).first().waitFor();
  });

  test("control a charger, change its settings and its display, and run in bulk", async (t) => {
    const charger = await net.virtualCharger({ version: "2.0.1", name: "Mill Yard" });
    const { owner } = charger.station;
    await net.station({ owner: owner.address, name: "Harbour" });
    await net.charger({ owner: owner.address, name: "Old Depot" });
    const page = await visit(t, browser, net.url, { expected: [/status of 409/] });
    await injectWallet(page, owner, net.network.rpcUrl);
    await page.goto(`/owner/stations/${charger.id}/control`);
    await signIn(page);
    const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
    const follow = (name) => page.getByRole("link", { name, exact: true }).first().click();
    const see = (text) =>
      page
        .getByText(text, { exact: typeof text === "string" })
        .first()
        .waitFor();
    const dialog = page.getByRole("dialog");
    const submit = async (name) => {
      await dialog.getByRole("button", { name, exact: true }).click();
      await dialog.waitFor({ state: "detached" });
    };

    await press("Update firmware");
    await page.getByLabel("Address of the file").fill("https://files.example/3.1.bin");
    await submit("Update the firmware");
    await see("Installed");
    await press("Free charge");
    await submit("Start a free charge");
    await see("In use");
    await page.getByLabel("Card number").fill("04:aa:bb:cc");
    await press("Add the card");
    await see("04AABBCC");
    await inspect(page, "station-control");
    await press("Stop");
    await submit("Stop charging");
    await eventually(() => !charger.isCharging(1));

    await follow("Configuration");
    await press("Change OCPPCommCtrlr.WebSocketPingInterval");
    await dialog.getByRole("textbox").fill("30");
    await submit("Change the setting");
    await see("After a restart");
    await press("Change SampledDataCtrlr.TxUpdatedInterval");
    await dialog.getByRole("textbox").fill("900");
    await press("Change the setting");
    await see("A charge could not be stopped in time");
    await inspect(page, "station-configuration-risk");
    await submit("Confirm the change");
    await see("A charge may not be stopped in time");
    await inspect(page, "station-configuration");

    await follow("Display");
    await see(/1 CHG\/kWh/);
    await press("Add a message");
    await page.getByLabel("Text").fill("Coffee is <b>inside</b>");
    await submit("Show a message");
    await see("Coffee is <b>inside</b>");
    await inspect(page, "station-display");
    await press("Remove 1 CHG/kWh");
    await see("Show the price");

    await follow("Stations");
    await follow("Bulk runs");
    await page.getByLabel("All 3").check();
    await page.getByLabel("What to send").selectOption("set-availability");
    await press("Send to 3 stations");
    await see("Completed");
    await see("This charger does not support ChangeAvailability.");
    await inspect(page, "bulk-run");
    await follow("Bulk runs");
    for (const count of ["1 sent", "1 offline", "1 failed"]) await see(count);
    await inspect(page, "bulk-runs");
    await assert.rejects(net.command(charger, "start", { connectorId: 1 }), { code: "connectorOutOfService" });
  });
});
