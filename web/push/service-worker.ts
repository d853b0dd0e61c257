import type { PushMessage } from "../../backend/domain/access/push-kinds.ts";

/* It shows notifications and opens their pages. It caches nothing, and sees no request. */

interface Lasting {
  waitUntil(work: Promise<unknown>): void;
}

/** TypeScript's types for a worker cannot be loaded beside those for a page. */
interface Worker {
  registration: ServiceWorkerRegistration;
  clients: { openWindow(url: string): Promise<unknown> };
  addEventListener(type: "push", listener: (event: Lasting & { data: { json(): PushMessage } }) => void): void;
  addEventListener(
    type: "notificationclick",
    listener: (event: Lasting & { notification: Notification }) => void,
  ): void;
}

const worker = self as unknown as Worker;

worker.addEventListener("push", (event) => {
  const { title, body, tag, path } = event.data.json();
  event.waitUntil(worker.registration.showNotification(title, { body, tag, data: path, icon: "/icon.svg" }));
});

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(worker.clients.openWindow(event.notification.data));
});
