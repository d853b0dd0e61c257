import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { startNetwork } from "../support/network.ts";
import { authority, skip as lacksOpenssl, startPki } from "../support/pki.ts";
import { inspect, skip as lacksChromium, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

const skip = lacksChromium || lacksOpenssl;
const { root, sub, issue } = skip ? {} : await startPki();
const net = !skip && (await startNetwork());
const browser = !skip && (await startBrowser());

describe("certificates in the portal", { skip }, () => {
  test("an owner installs and deletes roots, and links their own car's contract", async (t) => {
    const charger = await net.virtualCharger({ version: "2.0.1" });
    const page = await visit(t, browser, net.url, { expected: [/status of 4(00|09)/] });
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const see = (text) => page.getByText(text).first().waitFor();
    async function install(content) {
      const file = { name: "root.cer", mimeType: "application/pkix-cert", buffer: Buffer.from(content) };
      await page.getByLabel("Certificate file").setInputFiles(file);
      await press("Install");
    }
    await injectWallet(page, charger.station.owner, net.network.rpcUrl);
    await page.goto(`/owner/stations/${charger.id}/certificates`);
    await signIn(page);
    await see("No certificates");

    await press("Install a certificate");
    await install(root.pem + root.key);
    await see("holds a private key, so it was not sent");
    await install(root.pem + sub.pem);
    await see("This file holds 2 certificates");
    await inspect(page, "certificate-install");
    await install(Buffer.from(`\ufeff${root.pem.replaceAll("\n", "\r\n")}`, "utf16le"));
    await page.getByRole("dialog").waitFor({ state: "detached" });

    await press("Install a certificate");
    await page.getByLabel("Use", { exact: true }).selectOption("Contract root");
    await install(issue("Old Contracts", undefined, { extensions: authority(), days: [-1, 9] }).x509.raw);
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await see("Soon:");
    await inspect(page, "certificates");
    await press("Delete Old Contracts");
    await press("Delete from the charger");
    await see("The certificate is deleted");
    const { certificates } = await net.command(charger, "list-certificates");
    assert.deepEqual(
      certificates.map(({ name, type }) => [name, type]),
      [[root.name, "centralSystem"]],
    );

    await charger.close();
    await see("Its certificates show here once it connects");
    const plain = await net.charger({ owner: charger.station.owner.address });
    await page.goto(`/owner/stations/${plain.id}/certificates`);
    await see("OCPP 1.6 needs its security extension");

    await page.goto("/cards");
    await press("Type a number");
    await page.getByLabel("Name").fill("Estate car");
    await page.getByLabel("Kind").selectOption("Plug & Charge");
    await page.getByLabel("eMAID").fill("de-abc-c12345678-9");
    await inspect(page, "link-contract");
    await press("Link");
    await see("DEABCC12345678");
  });
});
