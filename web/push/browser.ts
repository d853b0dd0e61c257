import type { PushSubscriptionView } from "../../backend/api/routes/push.ts";
import { callApi } from "../api/client.ts";
import { stored } from "../api/stored.ts";
import workerUrl from "./service-worker.ts?worker&url";

export const canPush = "serviceWorker" in navigator && "PushManager" in window && "Notification" in window;

/** The wallet that last turned on its notifications here. */
export const notifiedWallet = stored<string | null>("notifiedWallet", null);

export interface BrowserSubscription {
  endpoint: string;
  keys: { p256dh: string; auth: string };
}

export async function findSubscription(): Promise<BrowserSubscription | null> {
  const registration = canPush ? await navigator.serviceWorker.getRegistration() : undefined;
  const subscription = await registration?.pushManager.getSubscription();
  return subscription ? (subscription.toJSON() as BrowserSubscription) : null;
}

/** Asks the person's permission, so call it on a press. */
export async function subscribe(): Promise<BrowserSubscription> {
  if ((await Notification.requestPermission()) !== "granted")
    throw new Error("This browser does not let the page notify you. Allow that in its settings for this site.");
  const { publicKey } = await callApi("GET /api/push-key");
  const key = Uint8Array.from(atob(publicKey.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
  await navigator.serviceWorker.register(workerUrl);
  const { pushManager } = await navigator.serviceWorker.ready;
  const old = await pushManager.getSubscription();
  // A server that was set up anew has another key.
  if (old && String(new Uint8Array(old.options.applicationServerKey ?? [])) !== String(key)) await old.unsubscribe();
  const subscription = await pushManager
    .subscribe({ userVisibleOnly: true, applicationServerKey: key })
    .catch((cause: unknown) => {
      throw new Error("This browser's push service did not answer. It may be turned off in its settings.", { cause });
    });
  return subscription.toJSON() as BrowserSubscription;
}

/** The signed-in wallet's subscription for this browser. */
export async function findWalletSubscription(): Promise<PushSubscriptionView | null> {
  const browser = await findSubscription();
  if (!browser) return null;
  const { items } = await callApi("GET /api/push-subscriptions");
  return items.find(({ endpoint }) => endpoint === browser.endpoint) ?? null;
}

export async function unsubscribeWallet(): Promise<void> {
  const subscription = await findWalletSubscription();
  if (subscription) await callApi("DELETE /api/push-subscriptions/{id}", { params: { id: subscription.id } });
  notifiedWallet.set(null);
}

/** For a sign-in that follows one which ran out, and so never ended its notifications. */
export async function dropOtherWallet(address: string): Promise<void> {
  if (notifiedWallet.get() === null || notifiedWallet.get() === address) return;
  await (await (await navigator.serviceWorker.getRegistration())?.pushManager.getSubscription())?.unsubscribe();
  notifiedWallet.set(null);
}
