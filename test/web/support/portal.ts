import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { DEFAULT_LIMITS } from "../../../backend/domain/access/caller-limits.ts";
import { appDefaults } from "../../support/network.ts";

// Every browser test runs against the rate limits of a real server.
Object.assign(appDefaults, { limits: DEFAULT_LIMITS });

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

/** For a suite's `skip` option. */
export const skip = !executablePath && "chromium is not installed";

export const PHONE = { width: 390, height: 844 };
export const DESKTOP = { width: 1280, height: 800 };

/** Builds the portal if it is stale, and starts one browser for a test file. */
export async function startBrowser() {
  const script = join(import.meta.dirname, "../../../scripts/build-web.ts");
  execFileSync(process.execPath, [script, "--if-stale"], { stdio: "inherit" });
  const args = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"];
  args.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  const browser = await chromium.launch({ executablePath, args });
  after(() => browser.close());
  return browser;
}

/**
 * A new visitor, with a page that has gone nowhere yet. The test fails if the page logs an error, throws, breaks the
 * content security policy, gets a 429 or asks another machine for anything.
 * @param options.expected The console errors that the test provokes, such as /status of 409/.
 * @param options.mayBeLimited The test provokes 429s. The SDK waits them out, but ordinary use should not need that.
 */
export async function visit(
  t,
  browser,
  baseURL,
  { viewport = PHONE, expected = [] as RegExp[], mayBeLimited = false } = {},
) {
  const context = await browser.newContext({ baseURL, viewport, timezoneId: "Europe/Berlin", reducedMotion: "reduce" });
  context.setDefaultTimeout(60_000);
  const errors = [];
  context.on("console", (message) => {
    // Chromium logs each 429 as an error. Those are counted below.
    if (message.type() === "error" && !message.text().includes("status of 429"))
      errors.push(`${message.text()} ${message.location().url}`);
  });
  const limited = [];
  context.on("response", (response) => response.status() === 429 && limited.push(response.url()));
  context.on("weberror", (error) => errors.push(error.error().stack));
  context.on("request", (request) => {
    if (/^http/.test(request.url()) && new URL(request.url()).hostname !== "127.0.0.1") errors.push(request.url());
  });
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) => console.error(`CSP: ${event.violatedDirective}`)),
  );
  const page = await context.newPage();
  keepHumanPace(page);
  t.after(async () => {
    await context.close();
    if (!mayBeLimited) assert.deepEqual(limited, [], "ordinary use met the rate limit");
    assert.deepEqual(
      errors.filter((error) => !expected.some((pattern) => pattern.test(error))),
      [],
    );
  });
  return page;
}

/** The least time that a quick person takes after a click, and after loading a page. */
const PAUSE_AFTER_MS = { click: 400, goto: 1000, reload: 1000 };
let readyAtMs = 0;

/** The rate limit is made for people. Without this, whether a test meets it would depend on the machine's speed. */
function keepHumanPace(page) {
  const [pages, locators] = [page, page.locator("body")].map(Object.getPrototypeOf);
  for (const [name, pauseMs] of Object.entries(PAUSE_AFTER_MS)) {
    const owner = name === "click" ? locators : pages;
    const act = owner[name];
    if (act.name === "paced") continue;
    owner[name] = async function paced(...args) {
      await sleep(Math.max(0, readyAtMs - performance.now()));
      const result = await act.apply(this, args);
      readyAtMs = performance.now() + pauseMs;
      return result;
    };
  }
}

/** A headless browser shows every tab, so this tells the page that it has been hidden or shown. */
export function setHidden(page, isHidden) {
  return page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, isHidden);
}

/**
 * Fails on a serious finding of axe in either theme, and on a page that is wider than its screen.
 * With `SCREENSHOTS=folder` it also saves the page at both widths in both themes.
 */
export async function inspect(page, name) {
  await page.locator(".loading").first().waitFor({ state: "detached" });
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  for (const [colorScheme, runOnly] of [["dark", ["color-contrast"]], ["light"]]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate((options) => window.axe.run(options), {
      runOnly,
      resultTypes: ["violations"],
    });
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    assert.deepEqual(serious, [], `${name}, ${colorScheme}`);
  }
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(overflow <= 0, `${name} is ${overflow} pixels wider than the screen`);
  if (process.env.SCREENSHOTS) await photograph(page, process.env.SCREENSHOTS, name);
}

async function photograph(page, folder, name) {
  mkdirSync(folder, { recursive: true });
  const before = page.viewportSize();
  for (const { width, height } of [DESKTOP, PHONE]) {
    await page.setViewportSize({ width, height });
    // As tall as the page, so that the tabs are at its foot.
    await page.setViewportSize({ width, height: await page.evaluate(() => document.documentElement.scrollHeight) });
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: join(folder, `${name}-${width}-${colorScheme}.png`) });
    }
  }
  await page.setViewportSize(before);
}
