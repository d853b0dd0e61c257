/** The load: every charger of one server or cluster, in a process of its own. */
import { setTimeout as sleep } from "node:timers/promises";
import { Charge } from "./charge.ts";
import { Charger } from "./charger.ts";
import { DIALECTS, PLAIN } from "./dialects.ts";
import { underOrdinaryLoad } from "./ordinary-load.ts";
import { cardToken, type Size } from "./participants.ts";
import { expose } from "./remote.ts";

const AT_ONCE = 100;
const MAX_CONNECT_ATTEMPTS = 10;

const urls: [string, ...string[]] = JSON.parse(process.argv[2] ?? "");
const [url] = urls;
const size: Size = JSON.parse(process.argv[3] ?? "");
const chargers = Array.from({ length: size.chargers }, (_, index) => {
  const dialect = (index < size.charging && DIALECTS[index % DIALECTS.length]) || PLAIN;
  return new Charger(index, dialect, urls[index % urls.length] ?? url);
});
const charges: Charge[] = [];
let clockAheadMs = 0;

const nowMs = (): number => Date.now() + clockAheadMs;

const running = (): Charge[] => charges.filter(({ isOver }) => !isOver);

async function forEachLimited<Item>(some: Item[], job: (item: Item, index: number) => Promise<void>): Promise<void> {
  const queue = some.entries();
  const work = async (): Promise<void> => {
    for (const [index, item] of queue) await job(item, index);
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
      await charger.connect();
      await charger.boot();
      await charger.sendStatus(false, nowMs());
    }),

  /** Taps and starts, and gives the seconds taken. A start that waited half a minute would look like a wrong clock. */
  startCharging: () =>
    secondsOf(() =>
      forEachLimited(chargers.slice(0, size.charging), async (charger, index) => {
        await charger.tap(cardToken(index));
        const charge = new Charge(charger, cardToken(index), nowMs());
        charges.push(charge);
        await charge.start();
      }),
    ),

  /** Each running charge sends readings a minute apart that end now, each as soon as the last has been answered. */
  async sendReadings(count: number): Promise<{ messages: number; seconds: number }> {
    const minutes = Array.from({ length: count }, (_, nth) => nowMs() - (count - 1 - nth) * 60_000);
    const backlogs = running().map((charge) => ({ charge, frames: minutes.map((atMs) => charge.read(atMs)) }));
    const send = async ({ charge, frames }: { charge: Charge; frames: string[] }): Promise<void> => {
      for (const text of frames) await charge.charger.report(text);
    };
    return { messages: backlogs.length * count, seconds: await secondsOf(() => Promise.all(backlogs.map(send))) };
  },

  stopCharging: (count: number) =>
    secondsOf(() => forEachLimited(running().slice(0, count), (charge) => charge.stop())),

  underOrdinaryLoad: () => underOrdinaryLoad({ url, size, chargers, charges, charging: running(), nowMs }),

  /** Every connection drops, and all chargers reconnect at once. Ends when each has had its status answered. */
  async reconnect(): Promise<{ seconds: number; chargingSeconds: number; redials: number }> {
    await Promise.all(chargers.map((charger) => charger.drop()));
    const busy = new Map(running().map((charge) => [charge.charger, charge]));
    let redials = 0;
    const connect = async (charger: Charger, attempt: number): Promise<unknown> => {
      try {
        await charger.connect();
        return await charger.sendStatus(busy.has(charger), nowMs());
      } catch (error) {
        if (attempt === MAX_CONNECT_ATTEMPTS) throw error;
        redials++;
        return sleep(1000).then(() => connect(charger, attempt + 1));
      }
    };
    // Those that charge are spread evenly among the others.
    const placeOf = (index: number): number =>
      index < size.charging ? index / size.charging : (index - size.charging) / (size.chargers - size.charging);
    const inOrder = [...chargers.entries()].sort(([a], [b]) => placeOf(a) - placeOf(b));
    const startMs = performance.now();
    let chargingSeconds = 0;
    await Promise.all(
      inOrder.map(async ([, charger]) => {
        await connect(charger, 1);
        busy.get(charger)?.noteReconnection(nowMs());
        if (busy.has(charger)) chargingSeconds = (performance.now() - startMs) / 1000;
      }),
    );
    return { seconds: (performance.now() - startMs) / 1000, chargingSeconds, redials };
  },

  /** The first chargers end their charges, each once it has been told to. */
  async obeyStops(count: number): Promise<void> {
    for (const charge of running().filter(({ charger }) => chargers.indexOf(charger) < count)) {
      for (const untilMs = Date.now() + 30_000; !charge.charger.wasToldToStop; await sleep(50))
        if (Date.now() > untilMs) throw new Error(`${charge.charger.id} was never told to stop`);
      await charge.stop();
    }
  },

  countConnected: () => chargers.filter(({ isConnected }) => isConnected).length,
  fleetRecords: () => ({
    acknowledged: new Map(chargers.map(({ id, acknowledged }) => [id, acknowledged])),
    records: charges.map(({ record }) => record),
  }),
});
