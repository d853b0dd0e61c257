import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, startNetwork } from "../support/network.ts";
import { setHidden, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet, signIn } from "./support/wallet.ts";

/** Longer than the portal waits between two rounds of reads. */
const QUIET_MS = 2500;

/** The API requests that a page makes from now on, and its open event streams. */
function recordRequests(page) {
  const paths = [];
  const streams = new Set();
  page.on("request", (request) => {
    const { pathname } = new URL(request.url());
    if (pathname.startsWith("/api/")) paths.push(pathname);
    if (pathname === "/api/events") streams.add(request);
  });
  page.on("requestfailed", (request) => streams.delete(request));

  /** Waits until the page has stopped reading, and gives the paths since the last call. */
  async function take() {
    for (let count = -1; count !== paths.length; await sleep(QUIET_MS)) count = paths.length;
    return paths.splice(0);
  }
  return { streams, take };
}

describe("the portal in several tabs", { skip }, async () => {
  const [browser, net] = await Promise.all([startBrowser(), startNetwork()]);
  const charger = await net.charger();

  async function openDashboard(page) {
    await injectWallet(page, charger.station.owner, net.network.rpcUrl);
    await page.goto("/owner");
    await signIn(page);
    await page.getByText("Nothing was sold in this period").waitFor();
  }

  test("a tab follows another's sign-in and sign-out, and writes no stored value back", async (t) => {
    const first = await visit(t, browser, net.url);
    const second = await first.context().newPage();
    await second.goto("/history");
    await second.getByText("Sign in to see this").waitFor();
    await second.evaluate(() => {
      window.written = [];
      const { setItem } = Storage.prototype;
      Storage.prototype.setItem = function (key, value) {
        window.written.push(key);
        setItem.call(this, key, value);
      };
    });

    await openDashboard(first);
    await second.getByText("No charges yet").waitFor();
    await first.goto("/profile");
    await recordRequests(second).take();
    await first.getByRole("button", { name: "Sign out" }).click();
    await second.getByText("Sign in to see this").waitFor();

    // The second tab stores the theme of the profile that it has read itself.
    assert.deepEqual(await second.evaluate(() => window.written), ["chargecoin.theme"]);
  });

  test("a quick return reads only what has changed, and a late one reads the page once", async (t) => {
    const page = await visit(t, browser, net.url);
    await page.clock.install();
    const { streams, take } = recordRequests(page);
    await openDashboard(page);
    t.diagnostic(`opening and signing in: ${(await take()).length} requests`);

    const other = await page.context().newPage();
    await setHidden(page, true);
    await other.goto("/");
    await other.getByText("2 of 2 free").waitFor();
    await setHidden(other, true);
    await setHidden(page, false);
    assert.deepEqual(await take(), []);

    await setHidden(page, true);
    await charger.status(1, "Faulted");
    assert.deepEqual(await take(), [], "a hidden tab reads nothing");
    await setHidden(page, false);
    await page.getByText("Faulty").waitFor();
    assert.deepEqual((await take()).sort(), ["/api/owner/attention", "/api/owner/stations", "/api/profile"]);

    await setHidden(page, true);
    await page.clock.fastForward(30_000);
    await eventually(() => streams.size === 0);
    await charger.status(1, "Available");
    await setHidden(page, false);
    await page.getByText("Faulty").waitFor({ state: "detached" });
    const paths = await take();
    t.diagnostic(`a late return: ${paths.join(" ")}`);
    assert.ok(paths.length <= 9, "the stream, and each of the dashboard's eight replies");
  });

  test("a 429 is waited out, however often it comes, and the page loads", async (t) => {
    const page = await visit(t, browser, net.url, { mayBeLimited: true });
    const refusals = 6;
    const askedAtMs = [];
    await page.route("**/api/customer/stations?*", (route) => {
      if (askedAtMs.push(Date.now()) > refusals) return route.continue();
      const json = { error: "Too many requests.", details: { code: "rateLimited" } };
      return route.fulfill({ status: 429, headers: { "retry-after": "1" }, json });
    });
    // No jitter, which would add up to 16 seconds.
    await page.addInitScript(() => Object.assign(Math, { random: () => 0 }));
    await page.goto("/");
    await page.getByText("2 of 2 free").waitFor();
    assert.ok(askedAtMs[refusals] - askedAtMs[0] >= refusals * 1000);
  });
});
