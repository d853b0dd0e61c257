import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, startNetwork } from "../support/network.ts";
import { inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

describe("the portal's shell", { skip }, async () => {
  const [browser, net] = await Promise.all([
    startBrowser(),
    startNetwork({ portal: { walletConnectProjectId: "0".repeat(32) } }),
  ]);
  const charger = await net.charger();

  test("a storm of changes causes few reads", async (t) => {
    const page = await visit(t, browser, net.url);
    const streams = new Set();
    let reads = 0;
    page.on("request", (request) => (request.url().endsWith("/api/events") ? streams.add(request) : reads++));
    page.on("requestfailed", (request) => streams.delete(request));
    await page.goto("/");
    await page.getByText("2 of 2 free").waitFor();
    await eventually(() => streams.size === 1);

    const [before, startMs] = [reads, Date.now()];
    for (let turn = 0; turn < 101; turn++) {
      await charger.status(1, turn % 2 ? "Available" : "Faulted");
      await sleep(20);
    }
    await page.getByText("1 of 2 free").waitFor();
    assert.ok(reads - before <= 8 + (4 * (Date.now() - startMs)) / 1000, `${reads - before} reads`);

    await charger.status(1, "Available");
    await page.getByText("2 of 2 free").waitFor();
  });

  test("a wrong link, and a page for another role, each say what to do", async (t) => {
    const page = await visit(t, browser, net.url, { expected: [/status of 40[014] .*\/api\/customer\//] });
    await injectWallet(page, await net.driver(0), net.network.rpcUrl);
    for (const [path, text] of [
      ["/nowhere", "There is no such page"],
      ["/sessions/someone-elses", "Sign in to see this"],
      ["/stations/no%20such%25", "It is not in this network"],
      ["/stations/GONE", "It is not in this network"],
    ]) {
      await page.goto(path);
      await page.getByText(text).waitFor();
    }
    await inspect(page, "unknown-station");
    await page.goto("/operator");
    await signIn(page);
    await page.getByText("This page is not for this wallet").waitFor();
  });

  test("the keyboard alone reaches the choice of wallets, and gets its place back", async (t) => {
    const page = await visit(t, browser, net.url);
    await page.goto(`/stations/${charger.id}?connector=2`);
    await page.getByText("Buys about").waitFor();
    const focused = () => page.evaluate(() => document.activeElement.textContent);
    await page.keyboard.press("Tab");
    assert.equal(await focused(), "Skip to the page");
    await page.keyboard.press("Enter");
    for (let tabs = 0; tabs < 10 && !(await focused()).startsWith("Prepay"); tabs++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.locator("[role=dialog]:focus-within").waitFor();
    await page.keyboard.press("Escape");
    await page.locator("button:focus", { hasText: "Prepay" }).waitFor();
  });

  test("WalletConnect offers a pairing code, against a stand-in for its relay", async (t) => {
    const page = await visit(t, browser, net.url, { expected: [/^https:\/\/[\w.]+\.walletconnect\.(org|com)\//] });
    await page.route(/^https:/, (route) =>
      route.fulfill({ json: {}, headers: { "access-control-allow-origin": "*" } }),
    );
    await page.routeWebSocket(/^wss:/, (relay) =>
      relay.onMessage((text) => {
        const { id } = /"id":(?<id>"?\d+"?)/.exec(text).groups;
        relay.send(`{"id":${id},"jsonrpc":"2.0","result":true}`);
      }),
    );
    await page.goto("/history");
    await page.getByRole("button", { name: "Sign in with your wallet" }).click();
    await page.getByRole("button", { name: "WalletConnect" }).click();
    const link = page.getByRole("link", { name: "Open a wallet on this device" });
    assert.match(await link.getAttribute("href"), /^wc:[\da-f]{64}@2\?.*symKey=/);
    await inspect(page, "pairing");
  });
});
