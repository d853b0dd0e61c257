import assert from "node:assert/strict";
import { test } from "node:test";
import { Webhook } from "standardwebhooks";
import { LOOPBACK, startListener } from "../support/listener.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const net = !skip && (await startNetwork(LOOPBACK));
const browser = !skip && (await startBrowser());

test("an owner sets up a webhook, mends a delivery, and follows the charger's messages", { skip }, async (t) => {
  const [charger, listener] = [await net.charger(), await startListener(t)];
  const page = await visit(t, browser, net.url, { expected: [/status of 400/] });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const see = (text) => page.getByText(text).first().waitFor();
  await injectWallet(page, charger.station.owner, net.network.rpcUrl);
  await page.goto("/developers/webhooks");
  await signIn(page);

  await press("New webhook");
  await page.getByLabel("URL").fill(listener.url.replace("//", "//me:mine@"));
  await page.getByLabel("Send every event").uncheck();
  await page.getByLabel("connector.changed").check();
  await press("Add the webhook");
  await see("must hold no user name or password");
  await inspect(page, "webhook-new");
  await page.getByLabel("URL").fill(`${listener.url}chargecoin`);
  await press("Add the webhook");
  const secret = await page.getByText(/^whsec_/).textContent();
  await inspect(page, "webhook-secret");
  await press("Done");

  await charger.status(1, "Faulted");
  await see("Answered 200");
  const [{ body, headers }] = listener.requests;
  assert.equal(new Webhook(secret).verify(body, headers).data.status, "faulted");
  listener.answer = (response) => response.writeHead(500).end();
  await press("Send a test");
  await see("the endpoint answered 500");
  await inspect(page, "webhook");
  listener.answer = (response) => response.writeHead(204).end();
  await press("ping #2");
  await inspect(page, "webhook-delivery");
  await press("Send again");
  await see("Answered 204");
  await page.getByRole("link", { name: "Webhooks" }).click();
  await see("Active");
  await inspect(page, "webhooks");

  await page.goto(`/owner/stations/${charger.id}/messages`);
  await see('"Faulted"');
  await charger.call("Authorize", { idTag: "04AABBCCDD1234" });
  await page.getByText('{"idTag":"…1234"}').click();
  await inspect(page, "station-messages");
  await page.getByLabel("Search the messages").fill("acme");
  const rows = page.getByRole("list", { name: "Messages" }).getByRole("listitem");
  await eventually(async () => (await rows.count()) === 1);
  assert.match(await rows.textContent(), /From the charger.*BootNotification/);
});
