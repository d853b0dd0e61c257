import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { request } from "../../backend/sdk/index.ts";
import { LOOPBACK } from "../support/listener.ts";
import { eventually, startNetwork } from "../support/network.ts";
import { startPushService } from "../support/push.ts";
import { holdSession, people } from "./support/people.ts";
import { inspect, skip, startBrowser } from "./support/portal.ts";

const net = !skip && (await startNetwork(LOOPBACK));
const { arrive, payer, apiOf } = people(net, !skip && (await startBrowser()));

/** Stands in for the browser maker's push service. The service worker and its notifications are the real ones. */
async function withPushService(t, page) {
  const service = await startPushService(t);
  await page.context().grantPermissions(["notifications"]);
  await page.addInitScript((json) => {
    const saved = () => JSON.parse(localStorage.getItem("test.key"));
    const read = () =>
      saved() && { toJSON: () => json, options: { applicationServerKey: new Uint8Array(saved()).buffer } };
    PushManager.prototype.getSubscription = async () => read();
    PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
      localStorage.setItem("test.key", JSON.stringify([...applicationServerKey]));
      return read();
    };
  }, service.subscription);
  return service;
}

async function show(page, message) {
  const devtools = await page.context().newCDPSession(page);
  const registered = new Promise((resolve) =>
    devtools.on("ServiceWorker.workerRegistrationUpdated", ({ registrations: [first] }) => first && resolve(first)),
  );
  await devtools.send("ServiceWorker.enable");
  const { registrationId } = await registered;
  // Chromium can drop a notification if the list is read while it is being shown, so the worker says when it is.
  const [worker] = page.context().serviceWorkers();
  await worker.evaluate(() => {
    const showNotification = self.registration.showNotification.bind(self.registration);
    self.registration.showNotification = async (...details) => {
      await showNotification(...details);
      self.isShown = true;
    };
  });
  await devtools.send("ServiceWorker.deliverPushMessage", {
    origin: net.url,
    registrationId,
    data: JSON.stringify(message),
  });
  await eventually(() => worker.evaluate(() => self.isShown));
  return page.evaluate(async () => {
    const [shown] = await (await navigator.serviceWorker.ready).getNotifications();
    return [shown.title, shown.data];
  });
}

describe("notifications", { skip }, () => {
  test("a driver with no sign-in is notified when the charge ends", async (t) => {
    const charger = await net.charger({ name: "Quay" });
    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    const page = await payer(t, paid);
    const service = await withPushService(t, page);
    await page.goto(`/sessions/${paid.id}`);
    await page.click("Notify me when it ends");
    await page.see("This browser is notified when");
    await inspect(page, "session-notified");
    await net.advance(900);
    await charge.end(2000);
    const message = await eventually(() => service.messages()[0]);
    assert.deepEqual(await show(page, message), ["Your charge at Quay has ended", `/sessions/${paid.id}`]);
  });

  test("an owner turns them on and one kind off, follows one to its page, and gets none after signing out", async (t) => {
    const charger = await net.charger({ name: "Mill" });
    const owner = await apiOf(charger.station.owner);
    const subscriptions = async () => (await request(owner, "GET", "/api/push-subscriptions")).items;
    const page = await arrive(t, charger.station.owner, "/profile");
    const service = await withPushService(t, page);
    await page.reload();
    await page.click("Turn on in this browser");
    await page.getByLabel("A charger has a fault").click();
    await eventually(async () => (await subscriptions())[0].muted.join() === "chargerFaulted");
    await inspect(page, "profile-notifications");

    await charger.status(2, "Faulted");
    await net.reaches(await holdSession(net, charger), "held");
    await net.network.app.catchUp();
    assert.deepEqual(service.titles(), ["A session at Mill is held"]);
    await page.goto(service.messages()[0].path);
    await page.see("The meter ran back");

    await page.goto("/profile");
    await page.click("Sign out");
    await page.see("Sign in to see this");
    assert.deepEqual(await subscriptions(), []);
  });
});
