/** The load: every charger of one server, in a process of its own. */
import { setTimeout as sleep } from "node:timers/promises";
import { Charge } from "./charge.ts";
import { Charger, frame } from "./charger.ts";
import { underOrdinaryLoad } from "./ordinary-load.ts";
import { cardToken, type Size } from "./participants.ts";
import { expose } from "./remote.ts";

const AT_ONCE = 100;
const MAX_CONNECT_ATTEMPTS = 10;

const url = process.argv[2] ?? "";
const size: Size = JSON.parse(process.argv[3] ?? "");
const chargers = Array.from({ length: size.chargers }, (_, index) => new Charger(index));
const charges: Charge[] = [];
let clockAheadMs = 0;

const nowMs = (): number => Date.now() + clockAheadMs;

function sendStatus(charger: Charger, status: string): Promise<unknown> {
  return charger.call(frame("StatusNotification", { connectorId: 1, errorCode: "NoError", status }));
}

async function forEachLimited(some: Charger[], job: (charger: Charger, index: number) => Promise<void>): Promise<void> {
  const queue = some.entries();
  const work = async (): Promise<void> => {
    for (const [index, charger] of queue) await job(charger, index);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export const fleet = expose({
  setClock: (aheadMs: number) => {
    clockAheadMs = aheadMs;
  },

  boot: (from: number, to: number) =>
    forEachLimited(chargers.slice(from, to), async (charger) => {
      await charger.connect(url);
      await charger.call(frame("BootNotification", { chargePointVendor: "Acme", chargePointModel: "One" }));
      await sendStatus(charger, "Available");
    }),

  /** A card's start that waited half a minute for its turn would look like a wrong clock. */
  startCharging: () =>
    forEachLimited(chargers.slice(0, size.charging), (charger, index) => {
      const charge = new Charge(charger, nowMs());
      charges.push(charge);
      return charge.start(cardToken(index));
    }),

  /** Each running charge sends readings a minute apart that end now, each as soon as the last has been answered. */
  async sendReadings(count: number): Promise<{ messages: number; seconds: number }> {
    const minutes = Array.from({ length: count }, (_, nth) => nowMs() - (count - 1 - nth) * 60_000);
    const running = charges.filter(({ record }) => !record.isOver);
    const backlogs = running.map((charge) => ({ charge, frames: minutes.map((atMs) => charge.read(atMs)) }));
    const send = async ({ charge, frames }: { charge: Charge; frames: string[] }): Promise<void> => {
      for (const text of frames) await charge.charger.report(text);
    };
    return { messages: running.length * count, seconds: await secondsOf(() => Promise.all(backlogs.map(send))) };
  },

  async stopCharging(count: number): Promise<void> {
    const running = charges.filter(({ record }) => !record.isOver);
    await Promise.all(running.slice(0, count).map((charge) => charge.stop()));
  },

  underOrdinaryLoad: () => underOrdinaryLoad({ url, size, chargers, charges, nowMs }),

  /** Every connection drops, and all chargers reconnect at once. Ends when each has had its status answered. */
  async reconnect(): Promise<{ seconds: number; redials: number }> {
    await Promise.all(chargers.map((charger) => charger.drop()));
    const busy = new Set(charges.filter(({ record }) => !record.isOver).map(({ charger }) => charger));
    let redials = 0;
    const connect = async (charger: Charger, attempt: number): Promise<unknown> => {
      try {
        await charger.connect(url);
        return await sendStatus(charger, busy.has(charger) ? "Charging" : "Available");
      } catch (error) {
        if (attempt === MAX_CONNECT_ATTEMPTS) throw error;
        redials++;
        return sleep(1000).then(() => connect(charger, attempt + 1));
      }
    };
    const seconds = await secondsOf(() => Promise.all(chargers.map((charger) => connect(charger, 1))));
    return { seconds, redials };
  },

  countConnected: () => chargers.filter(({ isConnected }) => isConnected).length,
  fleetRecords: () => ({
    acknowledged: new Map(chargers.map(({ id, acknowledged }) => [id, acknowledged])),
    records: charges.map(({ record }) => record),
  }),
});
