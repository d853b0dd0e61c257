import assert from "node:assert/strict";
import { test } from "node:test";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { FLAGS } from "../../backend/accounts/flags/registry.ts";
import { request } from "../../backend/sdk/index.ts";
import { startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

test("someone makes a token, reads the reference, sets a flag and finds it all in the log", { skip }, async (t) => {
  const account = privateKeyToAccount(generatePrivateKey());
  const [browser, net] = await Promise.all([startBrowser(), startNetwork({ operators: [account.address] })]);
  const station = await net.station({ owner: account.address, name: "Yard" });
  const page = await visit(t, browser, net.url);
  const press = (name) => page.getByRole("button", { name }).first().click();
  const open = (name) => page.getByRole("link", { name, exact: true }).first().click();
  const see = (text) => page.getByText(text).first().waitFor();
  await injectWallet(page, account, net.network.rpcUrl);
  await page.goto("/developers");
  await signIn(page);

  await press("New token");
  await page.getByLabel("Name").fill("Bookkeeping");
  await page.getByRole("radiogroup", { name: "Hosting" }).getByLabel("Write").check();
  await page.getByRole("radiogroup", { name: "Driving" }).getByLabel("Read").check();
  await inspect(page, "token-form");
  await press("Create token");
  const script = { url: net.url, token: await page.getByText(/^chg_api_/).textContent() };
  await inspect(page, "token-made");
  await press("Done");
  const path = `/api/owner/stations/${station.id}`;
  await request(script, "PATCH", path, { name: "Front yard", password: "correct horse battery" });
  await assert.rejects(request(script, "PATCH", "/api/admin/flags", { flags: {} }), { status: 403 });
  await page.getByRole("cell", { name: "Never" }).waitFor({ state: "detached" });
  await inspect(page, "tokens");
  await press("Revoke Bookkeeping");
  await press("Revoke for good");
  await see("Revoked the token");
  await assert.rejects(request(script, "GET", path), { status: 401 });

  await open("Reference");
  await page.getByLabel("Search the operations").fill("api token");
  await page.getByText("Sign in with a wallet").waitFor({ state: "detached" });
  await page.getByText("Create an API token").click();
  await see("Shown this once");
  await inspect(page, "reference");

  await open("Stations");
  await open("Audit log");
  await press("Set up an admitted station");
  await page.locator("del", { hasText: "Yard" }).waitFor();
  await see("[hidden]");
  await inspect(page, "audit-entry");
  await press("Close");

  const [key] = Object.keys(FLAGS);
  await open("Operate");
  await open("Feature flags");
  await press("Add an override");
  await page.getByLabel("Station's id").fill(station.id);
  await page.getByRole("radio", { name: "Off" }).check();
  await press("Save");
  await see(`Station ${station.id}`);
  assert.equal((await request(net.client, "GET", `/api/flags?stationId=${station.id}`)).flags[key], false);
  await inspect(page, "flags");

  await open("Overview");
  await open("Audit log");
  await see("Set feature flags for a station");
  await request(net.operator, "PATCH", "/api/admin/flags", { flags: { [key]: null } });
  await see("Operator's token");
  await inspect(page, "audit-log");

  // An impatient person, on the page that reads the most. `visit` fails the test if this meets a limit.
  for (let reloads = 0; reloads < 5; reloads++) {
    await page.goto("/operator");
    await see("Feature flags");
  }
});
