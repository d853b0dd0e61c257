import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { driverAccount, stationId } from "./cast.ts";
import { overall, type Round, runRound } from "./measure.ts";
import { type Figures, percentile, type Rig, untilSettled, withCpu } from "./rig.ts";
import { visit } from "./visit.ts";

const ROUNDS = 3;
const VISITS = 15;

const owner = `owner=${devAccount("stationOwner").address}`;
const SCOPES = [
  "",
  owner,
  `stationId=${stationId(0)}`,
  `driver=${driverAccount(0).address}`,
  `${owner}&status=charging`,
];
const PAGES = [
  "/api/admin/orphans",
  ...SCOPES.flatMap((scope) =>
    ["createdAt", "energyWh", "cost"].map((sort) => `/api/admin/sessions?sort=${sort}&${scope}`),
  ),
];

/** What a message, a settlement and a page cost with `stored` sessions, over their cost with a tenth as many. */
export async function measureGrowth(rig: Rig, stored: number): Promise<Figures> {
  // Both sizes then meet code that is equally warm.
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

async function costsAt(
  rig: Rig,
  stored: number,
): Promise<{ messageUs: number; settlementUs: number; pagesMs: number[] }> {
  const { product, size } = rig;
  await product.server.call("fillHistory", stored);
  // The first round pays for the filling's last writes.
  await runRound(rig, [product]);
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) rounds.push(...(await runRound(rig, [product])));

  const stops = Math.ceil(size.charging / 10);
  const [, cpuUs] = await withCpu(product, () =>
    product.fleet.call("stopCharging", stops).then(() => untilSettled(rig)),
  );

  const [url, token] = await Promise.all([product.server.call("url"), product.server.call("operatorToken")]);
  const timesMs = PAGES.map((): number[] => []);
  for (let pass = 0; pass < VISITS; pass++) {
    for (const [index, path] of PAGES.entries()) {
      const { sentAtMs } = await visit(url + path, { token });
      timesMs[index]?.push(performance.now() - sentAtMs);
    }
  }
  const pagesMs = timesMs.map((times) => percentile(times, 50));
  return { messageUs: overall(rounds).cpuUs, settlementUs: cpuUs / stops, pagesMs };
}
