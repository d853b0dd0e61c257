import { call } from "../../backend/sdk/call.ts";
import type { Client } from "../../backend/sdk/client.ts";
import type { Api } from "../../backend/sdk/route-types.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { newClient } from "./api-client.ts";
import { overall, type Round, runRound, startCharging } from "./measure.ts";
import { driverAccount, stationId } from "./participants.ts";
import { type Figures, percentile, type Rig, untilSettled, withCpu } from "./rig.ts";

/** With those of the warm-up, each session has two hours of readings. */
const ROUNDS = 9;
const PAGE_LOADS = 15;

type SessionQuery = Api["GET /api/admin/sessions"]["input"]["query"];

const owner = devAccount("stationOwner").address;
const SCOPES: SessionQuery[] = [
  {},
  { owner },
  { stationId: stationId(0) },
  { driver: driverAccount(0).address },
  { owner, status: "charging" },
];
const PAGES = [
  (client: Client) => call(client, "GET /api/admin/orphans"),
  ...SCOPES.flatMap((scope) =>
    (["createdAt", "energyWh", "cost"] as const).map(
      (sort) => (client: Client) => call(client, "GET /api/admin/sessions", { query: { ...scope, sort } }),
    ),
  ),
];

/** What a message, a settlement and a page cost with `stored` sessions, over their cost with a tenth as many. */
export async function measureGrowth(rig: Rig, stored: number): Promise<Figures> {
  // A warm-up, so that both sizes run equally optimised code.
  await costsAt(rig, 0);
  const small = await costsAt(rig, Math.round(stored / 10));
  const large = await costsAt(rig, stored);
  const sum = (values: number[]): number => values.reduce((total, value) => total + value);
  return {
    storedSessions: stored,
    messageGrowth: large.messageUs / small.messageUs,
    settlementGrowth: large.settlementUs / small.settlementUs,
    pageGrowth: sum(large.pagesMs) / sum(small.pagesMs),
    worstPageGrowth: Math.max(...large.pagesMs.map((ms, index) => ms / (small.pagesMs[index] ?? 0))),
    storedMessageCpuUs: large.messageUs,
    settlementCpuUs: large.settlementUs,
    slowestPageMs: Math.max(...large.pagesMs),
  };
}

async function costsAt(rig: Rig, stored: number) {
  const { product, size } = rig;
  const endAll = (): Promise<void> => product.fleet.call("stopCharging", size.charging).then(() => untilSettled(rig));
  // A settlement's cost depends on its session's length, so each size gets new sessions.
  await endAll();
  await product.server.call("fillHistory", stored);
  await startCharging(rig, [product]);
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) rounds.push(...(await runRound(rig, [product])));

  const [url, token] = await Promise.all([product.server.call("url"), product.server.call("operatorToken")]);
  const timesMs = PAGES.map((): number[] => []);
  for (let pass = 0; pass < PAGE_LOADS; pass++) {
    for (const [index, load] of PAGES.entries()) {
      const client = newClient(url, token);
      await load(client);
      timesMs[index]?.push(performance.now() - client.sentAtMs);
    }
  }
  const pagesMs = timesMs.map((times) => percentile(times, 50));
  const [, cpuUs] = await withCpu(product, endAll);
  return { messageUs: overall(rounds).cpuUs, settlementUs: cpuUs / size.charging, pagesMs };
}
