import { once } from "node:events";
import { describe, test } from "node:test";
import WebSocket from "ws";
import { startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork());
const browser = !skip && (await startBrowser());

async function openAsOwner(t, { id, owner }) {
  const page = await visit(t, browser, net.url);
  await injectWallet(page, owner, net.network.rpcUrl);
  await page.goto(`/owner/stations/${id}`);
  await signIn(page);
  return page;
}

describe("what is wrong at a station", { skip }, () => {
  test("an owner sees a fault, clears it, asks the charger, and tells drivers why a connector is closed", async (t) => {
    const charger = await net.charger({ name: "Mill Yard" });
    const page = await openAsOwner(t, charger.station);
    const fault = { connectorId: 1, status: "Faulted", errorCode: "GroundFailure", info: "<b>RCD</b>" };
    await charger.call("StatusNotification", fault);
    await page.getByText("A ground fault has tripped the charger").waitFor();
    await inspect(page, "station-alert");
    await page.getByRole("link", { name: "See all alerts" }).click();
    await page.getByText("GroundFailure · <b>RCD</b>").waitFor();
    await inspect(page, "station-alerts");
    await page.getByRole("button", { name: /^Clear/ }).click();
    await page.getByText("1 alert").waitFor({ state: "detached" });

    charger.answers.GetLocalListVersion = { listVersion: 7 };
    await page.getByRole("link", { name: "Control" }).click();
    await page.getByRole("button", { name: "Other OCPP action" }).click();
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("Action").fill("GetLocalListVersion");
    for (const [payload, shown] of [
      ["{", /is not JSON/],
      ["{}", '{"listVersion":7}'],
    ]) {
      await dialog.getByLabel("Payload").fill(payload);
      await dialog.getByRole("button", { name: "Send an OCPP action" }).click();
      await dialog.getByText(shown).waitFor();
    }
    await inspect(page, "station-send-action");

    charger.answers.ChangeAvailability = { status: "Accepted" };
    await net.command(charger, "set-availability", { available: false, connectorId: 2, reason: "New cable on Monday" });
    await charger.status(2, "Unavailable");
    await page.goto(`/stations/${charger.id}?connector=2`);
    await page.getByText("Its owner says: New cable on Monday").waitFor();
    await inspect(page, "driver-closed-connector");
  });

  test("an owner who is connecting a charger sees that its password is wrong", async (t) => {
    const station = await net.station();
    const page = await openAsOwner(t, station);
    await page.getByText("Waiting for the charger").waitFor();
    const url = `${net.url.replace("http", "ws")}/ocpp/${station.id}`;
    await once(new WebSocket(url, "ocpp1.6", { auth: `${station.id}:mistyped` }), "error");
    await page.getByText("A login was refused: wrong password").waitFor();
    await inspect(page, "station-refused-login");
  });
});
