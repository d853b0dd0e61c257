import { setTimeout as sleep } from "node:timers/promises";
import { getAddress } from "viem";
import { call } from "../../backend/sdk/call.ts";
import { newClient } from "./api-client.ts";
import { Charge } from "./charge.ts";
import { type Charger, frame } from "./charger.ts";
import { BUDGET, cardToken, driverAccount, type Size } from "./participants.ts";

const STARTS_PER_SECOND = 5;
const TAPS_PER_SECOND = 20;
/** Six times as often as the backend asks for. */
const READING_EVERY_SECONDS = 10;
const HEARTBEAT_EVERY_SECONDS = 120;

export interface LoadContext {
  url: string;
  size: Size;
  chargers: Charger[];
  /** All there have been, and those that run. */
  charges: Charge[];
  charging: Charge[];
  nowMs(): number;
}

/** Times prepaid starts and card taps while the fleet sends its usual messages. */
export async function underOrdinaryLoad(context: LoadContext): Promise<{ startsMs: number[]; tapsMs: number[] }> {
  const { size, chargers, nowMs } = context;
  const seconds = size.starts / STARTS_PER_SECOND;
  const charging = (nth: number): Charge => context.charging[nth % size.charging] as Charge;
  const any = (nth: number): Charger => chargers[nth % size.chargers] as Charger;

  const [startsMs, tapsMs] = await Promise.all([
    paced(seconds, STARTS_PER_SECOND, (nth) => timeStart(context, any(size.charging + nth), nth)),
    paced(seconds, TAPS_PER_SECOND, (nth) => timeTap(any(size.chargers - 1 + nth * 7), nth % size.charging)),
    paced(seconds, size.charging / READING_EVERY_SECONDS, (nth) =>
      charging(nth).charger.report(charging(nth).read(nowMs())),
    ),
    paced(seconds, size.chargers / HEARTBEAT_EVERY_SECONDS, (nth) => any(nth).call(frame("Heartbeat", {}))),
  ]);
  return { startsMs, tapsMs };
}

/** Keeps the pace whether or not earlier jobs are done, so that a stall counts against every job that it delays. */
function paced<Result>(seconds: number, perSecond: number, job: (nth: number) => Promise<Result>): Promise<Result[]> {
  const length = Math.round(seconds * perSecond);
  return Promise.all(Array.from({ length }, (_, nth) => sleep((nth * 1000) / perSecond).then(() => job(nth))));
}

async function timeStart({ url, size, charges, nowMs }: LoadContext, charger: Charger, nth: number): Promise<number> {
  const driver = driverAccount(nth % size.drivers);
  const order = { driver: driver.address, stationId: charger.id, connectorId: 1, prepayment: BUDGET };
  const { typedData } = await call(newClient(url), "POST /api/customer/quotes", { body: order });
  const domain = { ...typedData.domain, verifyingContract: getAddress(typedData.domain.verifyingContract) };
  const body = { message: typedData.message, signature: await driver.signTypedData({ ...typedData, domain }) };

  const asked = new Promise<[string, number]>((resolve, reject) => {
    charger.onRemoteStart = (idTag) => resolve([idTag, performance.now()]);
    setTimeout(reject, 120_000, new Error(`${charger.id} was never told to start`)).unref();
  });
  const client = newClient(url);
  const [[idTag, askedAtMs]] = await Promise.all([asked, call(client, "POST /api/customer/sessions", { body })]);

  // It ends at once, so that starts compete with settlements for the oracle's key.
  const charge = new Charge(charger, idTag, nowMs());
  charges.push(charge);
  await charge.start();
  await sleep(1000);
  await charger.report(charge.read(nowMs()));
  await charge.stop();
  return askedAtMs - client.sentAtMs;
}

async function timeTap(charger: Charger, card: number): Promise<number> {
  const sentAtMs = performance.now();
  await charger.tap(cardToken(card));
  return performance.now() - sentAtMs;
}
