import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { parseEther } from "viem";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";
import { planSite } from "../../backend/vehicles/planner/plan-site.ts";
import { pricePeriods } from "../../backend/vehicles/planner/prices.ts";

const HOUR_MS = 3_600_000;
const SEEDED = { seed: 8, numRuns: 200 };
const chg = (amount) => parseEther(String(amount));
const nowMs = Date.parse("2027-01-11T18:00:00Z");
const at = (hours) => nowMs + hours * HOUR_MS;
const night = {
  ...FREE_TARIFF,
  perKwh: chg(3),
  offPeakPerKwh: chg(1),
  offPeakStartMinute: 23 * 60,
  offPeakEndMinute: 6 * 60,
  timeZone: "UTC",
};
const demand = ({ powerW = 11_000, ...more } = {}) => ({
  needWh: 33_000,
  minimumWh: 0,
  deadlineMs: at(13),
  limits: [{ fromMs: nowMs, powerW }],
  leastW: 0,
  past: [],
  tariff: night,
  budget: chg(1e6),
  ...more,
});
const alone = (more) => planSite({ nowMs, limitW: Infinity }, [demand(more)])[0];
const hoursOf = ({ periods }) => periods.map(({ fromMs, powerW }) => [(fromMs - nowMs) / HOUR_MS, powerW]);
const powerAt = (periods, atMs) => (periods.findLast(({ fromMs }) => fromMs <= atMs) ?? periods[0]).powerW;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const drawnWh = ({ periods }, untilMs) =>
  sum(
    periods.map(
      ({ fromMs, powerW }, index) =>
        (powerW * Math.max(0, Math.min(untilMs, periods[index + 1]?.fromMs ?? Infinity) - fromMs)) / HOUR_MS,
    ),
  );
const SIX_AMPERES_W = 4140;
const walkUp = (more) => demand({ needWh: Infinity, leastW: SIX_AMPERES_W, ...more });
const quarters = (plan, count) => Array.from({ length: count }, (_, index) => powerAt(plan.periods, at(index / 4)));

test("a vehicle waits for the off-peak window, and charges at full power as soon as it opens", () => {
  const plan = alone();
  assert.deepEqual(hoursOf(plan), [
    [0, 0],
    [5, 11_000],
    [8, 0],
  ]);
  assert.deepEqual([plan.energyWh, plan.cost, plan.shortfall], [33_000, chg(33), undefined]);
});

test("the minimum charge comes at once, and the rest off-peak", () => {
  const plan = alone({ minimumWh: 11_000 });
  assert.deepEqual(
    [hoursOf(plan), plan.cost],
    [
      [
        [0, 11_000],
        [1, 0],
        [5, 11_000],
        [7, 0],
      ],
      chg(55),
    ],
  );
});

test("a deadline that cannot be met is said, and charging goes on past it", () => {
  const plan = alone({ deadlineMs: at(2) });
  assert.deepEqual(
    [hoursOf(plan), plan.shortfall],
    [
      [
        [0, 11_000],
        [3, 0],
      ],
      { cause: "deadline", missingWh: 11_000 },
    ],
  );
  assert.deepEqual(hoursOf(alone({ deadlineMs: at(-1) })), [
    [0, 11_000],
    [3, 0],
  ]);
});

test("a budget that is too small buys the cheapest energy, and says what is missing", () => {
  const plan = alone({ needWh: 99_000, budget: chg(66) });
  assert.deepEqual(
    [hoursOf(plan), plan.shortfall],
    [
      [
        [0, 0],
        [5, 11_000],
        [11, 0],
      ],
      { cause: "budget", missingWh: 33_000 },
    ],
  );
  assert.equal(alone({ budget: chg(33) }).shortfall, undefined);
});

test("the window follows the clocks when they change", () => {
  const [fromMs, toMs] = [Date.parse("2027-03-27T17:00Z"), Date.parse("2027-03-28T22:00Z")];
  const changes = pricePeriods({ ...night, timeZone: "Europe/Berlin" }, fromMs, toMs).slice(1);
  assert.deepEqual(
    changes.map((change) => change.fromMs),
    ["2027-03-27T22:00Z", "2027-03-28T04:00Z", "2027-03-28T21:00Z"].map(Date.parse),
  );
});

test("a session with no plan gets its part of the site, unless a deadline needs it", () => {
  const site = { nowMs, limitW: 11_000 };
  assert.deepEqual(hoursOf(planSite(site, [walkUp(), demand()])[0]), [
    [0, 11_000],
    [5, 5500],
    [11, 11_000],
  ]);
  const [yielding, pressed] = planSite(site, [walkUp(), demand({ deadlineMs: at(3) })]);
  assert.deepEqual(
    [hoursOf(yielding), pressed.shortfall],
    [
      [
        [0, 0],
        [3, 11_000],
      ],
      undefined,
    ],
  );
  assert.equal(
    planSite(site, [demand({ deadlineMs: at(3) }), demand({ deadlineMs: at(3) })]).find((plan) => plan.shortfall)
      .shortfall.cause,
    "siteLimit",
  );
});

test("vehicles behind a limit take turns at full power", () => {
  const plans = planSite(
    { nowMs, limitW: 50_000 },
    Array.from({ length: 20 }, () => demand({ needWh: 11_000 })),
  );
  assert.deepEqual(
    [...new Set(plans.flatMap(({ periods }) => periods.map(({ powerW }) => powerW)))].sort(),
    [0, 11_000],
  );
  assert.deepEqual([...new Set(plans.map(({ cost }) => cost))], [chg(11)]);
});

test("sessions with no target take turns when an equal share is too little to charge at", () => {
  const two = planSite({ nowMs, limitW: 7000 }, [walkUp(), walkUp()]);
  assert.deepEqual(quarters(two[0], 4), [7000, 0, 7000, 0]);
  assert.deepEqual(quarters(two[1], 4), [0, 7000, 0, 7000]);
  const three = planSite({ nowMs, limitW: 11_000 }, [walkUp(), walkUp(), walkUp()]);
  for (const plan of three) assert.deepEqual([drawnWh(plan, at(3)), plan.replanAtMs], [11_000, at(3)]);

  const onOnePhase = planSite({ nowMs, limitW: 7000 }, [walkUp({ leastW: 1380 }), walkUp({ leastW: 1380 })]);
  for (const plan of onOnePhase) assert.deepEqual([hoursOf(plan), plan.replanAtMs], [[[0, 3500]], undefined]);
  assert.deepEqual(hoursOf(planSite({ nowMs, limitW: 4000 }, [walkUp()])[0]), [[0, 0]]);
});

test("turns stay fair however often the site is planned again, and whenever others leave it power", () => {
  const reserved = Array.from({ length: 48 }, (_, index) => ({ fromMs: at(index / 4), powerW: (index % 2) * 7000 }));
  for (const [site, eachWh] of [
    [{ limitW: 7000 }, 10_500],
    [{ limitW: 7000, reserved }, 5250],
  ]) {
    let histories = [[], [], [], []];
    for (let atMs = nowMs; atMs < at(6); atMs += 7 * 60_000) {
      const pasts = histories.map((periods) => periods.filter(({ fromMs }) => fromMs < atMs));
      const plans = planSite(
        { ...site, nowMs: atMs },
        pasts.map((past) => walkUp({ past: [{ fromMs: nowMs, powerW: 0 }, ...past] })),
      );
      histories = plans.map(({ periods }, index) => [...pasts[index], ...periods]);
    }
    for (const periods of histories) assert.equal(Math.round(drawnWh({ periods }, at(6))), eachWh);
  }
});

test("sessions with no target take turns under their station's maximum too", () => {
  const station = { id: "twin", limits: [{ fromMs: nowMs, powerW: 7000 }] };
  const twin = () => walkUp({ station, powerW: 7000 });
  const plans = planSite({ nowMs, limitW: 50_000 }, [twin(), twin(), walkUp()]);
  assert.deepEqual(
    plans.map((plan) => quarters(plan, 2)),
    [
      [7000, 0],
      [0, 7000],
      [11_000, 11_000],
    ],
  );
});

test("vehicles with a target charge one after the other under their station's maximum", () => {
  const station = { id: "twin", limits: [{ fromMs: nowMs, powerW: 7000 }] };
  const twin = () => demand({ station, needWh: 14_000, powerW: 7000, leastW: SIX_AMPERES_W });
  const plans = planSite({ nowMs, limitW: Infinity }, [twin(), twin()]);
  assert.deepEqual(plans.map((plan) => hoursOf(plan).slice(1).join(" ")).sort(), ["5,7000 7,0", "7,7000 9,0"]);
});

test("a vehicle with a target and one with none alternate where only one can charge", () => {
  const planned = demand({ needWh: 14_000, leastW: SIX_AMPERES_W });
  const [other, plan] = planSite({ nowMs, limitW: 7000 }, [walkUp(), planned]);
  assert.deepEqual([plan.cost, plan.shortfall], [chg(14), undefined]);
  assert.deepEqual(quarters(plan, 24).slice(19), [0, 7000, 0, 7000, 0]);
  assert.deepEqual(quarters(other, 24).slice(19), [7000, 0, 7000, 0, 7000]);
});

test("energy that would need a share below the least is planned for other hours, or said to be missing", () => {
  // 7 kW would do for both, but two cars need 8.28 kW, and one takes only 5 kW.
  const car = (deadlineMs) => demand({ needWh: 24_500, powerW: 5000, leastW: SIX_AMPERES_W, deadlineMs });
  const site = { nowMs, limitW: 7000 };
  for (const plan of planSite(site, [car(at(13)), car(at(13))])) {
    assert.equal(plan.shortfall, undefined);
    assert.ok(drawnWh(plan, at(13)) >= 24_495);
  }
  const late = planSite(site, [car(at(7)), car(at(7))]);
  assert.equal(Math.round(sum(late.map(({ shortfall }) => shortfall?.missingWh ?? 0)) / 100), 140);
  for (const plan of late) assert.ok(plan.energyWh >= 24_495);
});

const hour = fc.integer({ min: 0, max: 23 });
const tariffs = fc.record({ peak: fc.nat(9), offPeak: fc.nat(9), perHour: fc.nat(5), opens: hour, closes: hour });
const tariffOf = ({ peak, offPeak, perHour, opens, closes }) => ({
  ...night,
  perKwh: chg(peak * 60),
  offPeakPerKwh: chg(offPeak * 60),
  perMinute: chg(perHour),
  offPeakStartMinute: opens * 60,
  offPeakEndMinute: closes * 60,
});

test("a single vehicle's plan costs what the best of all plans does", async () => {
  const cases = fc.record({
    terms: tariffs,
    limitsKw: fc.array(fc.nat(3), { minLength: 1, maxLength: 7 }),
    part: fc.nat(100),
  });
  await fc.assert(
    fc.property(cases, ({ terms, limitsKw, part }) => {
      const needKwh = Math.round((sum(limitsKw) * part) / 100);
      const isOffPeak = (index) => (18 + index - terms.opens + 24) % 24 < (terms.closes - terms.opens + 24) % 24;
      /** Tries every whole number of kWh in every hour. */
      const cheapest = (index, left) => {
        if (index === limitsKw.length) return left === 0 ? 0 : Infinity;
        const perKwh = 60 * ((isOffPeak(index) ? terms.offPeak : terms.peak) + terms.perHour / (limitsKw[index] || 1));
        return Math.min(
          ...Array.from(
            { length: Math.min(left, limitsKw[index]) + 1 },
            (_, kwh) => kwh * perKwh + cheapest(index + 1, left - kwh),
          ),
        );
      };
      const limits = limitsKw.map((kw, index) => ({ fromMs: at(index), powerW: kw * 1000 }));
      const plan = alone({ needWh: needKwh * 1000, deadlineMs: at(limitsKw.length), limits, tariff: tariffOf(terms) });
      assert.deepEqual(
        [plan.cost, drawnWh(plan, at(limitsKw.length))],
        [chg(Math.round(cheapest(0, needKwh))), needKwh * 1000],
      );
    }),
    SEEDED,
  );
});

test("no plan breaks a vehicle's, a station's or the site's limit, gives less than a car can draw, or draws much beyond its need", async () => {
  const later = fc.record({
    fromMs: fc.integer({ min: 1, max: 50_000 }).map((seconds) => nowMs + seconds * 1000),
    powerW: fc.nat(22_000),
  });
  const twin = { id: "twin", limits: [{ fromMs: nowMs, powerW: 9000 }] };
  const demands = fc.record({
    needWh: fc.oneof({ arbitrary: fc.nat(90_000), weight: 5 }, fc.constant(Infinity)),
    minimumWh: fc.nat(20_000),
    deadlineMs: fc.integer({ min: at(-1), max: at(30) }),
    limits: fc.tuple(fc.nat(22_000), later).map(([powerW, change]) => [{ fromMs: nowMs, powerW }, change]),
    leastW: fc.constantFrom(1000, 1380, 4140),
    past: fc.constant([]),
    cannotResume: fc.constantFrom(false, false, true),
    station: fc.constantFrom(undefined, twin),
    tariff: tariffs.map(tariffOf),
    budget: fc.nat(40_000).map(chg),
  });
  await fc.assert(
    fc.property(fc.array(demands, { minLength: 1, maxLength: 8 }), fc.nat(60_000), (all, limitW) => {
      const plans = planSite({ nowMs, limitW }, all);
      const moments = [...plans.flatMap(({ periods }) => periods), ...all.flatMap(({ limits }) => limits)].map(
        ({ fromMs }) => fromMs,
      );
      for (const atMs of moments) {
        assert.ok(sum(plans.map(({ periods }) => powerAt(periods, atMs))) <= limitW);
        assert.ok(sum(plans.map(({ periods }, index) => (all[index].station ? powerAt(periods, atMs) : 0))) <= 9000);
        for (const [index, { periods }] of plans.entries()) {
          const powerW = powerAt(periods, atMs);
          assert.ok(powerW <= powerAt(all[index].limits, atMs));
          assert.ok(powerW === 0 || powerW >= all[index].leastW);
        }
      }
      for (const [index, plan] of plans.entries()) {
        const { needWh, deadlineMs } = all[index];
        assert.ok(plan.energyWh <= needWh + 100);
        if (!plan.shortfall && needWh < Infinity) assert.ok(drawnWh(plan, deadlineMs) >= needWh - 30);
      }
    }),
    SEEDED,
  );
});

test("twenty vehicles meet any deadlines that some plan meets", async () => {
  // The needs are read off a random plan that fills the site, so they are feasible, and only just.
  const vehicle = fc.record({
    hours: fc.integer({ min: 1, max: 14 }),
    maxKw: fc.constantFrom(4, 7, 11, 22),
    appetite: fc.array(fc.nat(22), { minLength: 14, maxLength: 14 }),
    minimumWh: fc.nat(9000),
  });
  await fc.assert(
    fc.property(fc.array(vehicle, { minLength: 20, maxLength: 20 }), (fleet) => {
      const freeKw = Array(14).fill(60);
      const all = fleet.map(({ hours, maxKw, appetite, minimumWh }) => {
        const drawnKwh = appetite.slice(0, hours).map((kw, index) => Math.min(kw, maxKw, freeKw[index]));
        for (const [index, kw] of drawnKwh.entries()) freeKw[index] -= kw;
        return demand({ needWh: sum(drawnKwh) * 1000, minimumWh, powerW: maxKw * 1000, deadlineMs: at(hours) });
      });
      for (const [index, plan] of planSite({ nowMs, limitW: 60_000 }, all).entries()) {
        assert.equal(plan.shortfall, undefined);
        assert.ok(drawnWh(plan, all[index].deadlineMs) >= all[index].needWh - 15);
      }
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

test("what others may draw is left to them at every moment, however far ahead", async () => {
  const reserves = fc.array(fc.tuple(fc.integer({ min: 1, max: 30 }), fc.nat(25)), { maxLength: 5 });
  const needs = fc.array(fc.constantFrom(5000, 33_000, Infinity), { minLength: 1, maxLength: 4 });
  const holds = fc.property(fc.nat(25), reserves, needs, (firstKw, steps, needsWh) => {
    const reserved = [{ fromMs: nowMs, powerW: firstKw * 1000 }];
    for (const [hours, kw] of steps)
      reserved.push({ fromMs: reserved.at(-1).fromMs + hours * HOUR_MS, powerW: kw * 1000 });
    const plans = planSite(
      { nowMs, limitW: 22_000, reserved },
      needsWh.map((needWh) => demand({ needWh })),
    );
    for (const { fromMs } of [reserved, ...plans.map(({ periods }) => periods)].flat()) {
      const freeW = Math.max(0, 22_000 - powerAt(reserved, fromMs));
      assert.ok(sum(plans.map(({ periods }) => powerAt(periods, fromMs))) <= freeW);
    }
  });
  await fc.assert(holds, SEEDED);
});

test("a vehicle that cannot resume is never paused, whoever else wants the site's power", async () => {
  const other = fc.record({
    needWh: fc.constantFrom(5000, 60_000, Infinity),
    deadlineMs: fc.integer({ min: at(0), max: at(13) }),
    cannotResume: fc.boolean(),
  });
  const holds = fc.property(
    fc.array(other, { maxLength: 5 }),
    fc.integer({ min: 5000, max: 40_000 }),
    (others, limitW) => {
      const charging = demand({ cannotResume: true, leastW: 5000, past: [{ fromMs: at(-1), powerW: 5000 }] });
      const all = [...others.map((more) => demand({ leastW: SIX_AMPERES_W, ...more })), charging];
      const plans = planSite({ nowMs, limitW }, all);
      assert.ok(powerAt(plans.at(-1).periods, nowMs) >= 5000);
      for (const { periods, reachesGoalAtMs = Infinity } of plans.filter((_, index) => all[index].cannotResume)) {
        const begun = periods.slice(periods.findIndex(({ powerW }) => powerW > 0));
        assert.ok(begun.length === 1 || begun.every(({ fromMs, powerW }) => powerW > 0 || fromMs > reachesGoalAtMs));
      }
      assert.ok(drawnWh(plans.at(-1), plans.at(-1).reachesGoalAtMs) >= 33_000);
    },
  );
  await fc.assert(holds, SEEDED);
});

test("a site's prices choose among the hours that cost the driver the same, and never cost the driver more", async () => {
  const hourly = fc.array(fc.integer({ min: -5, max: 40 }), { minLength: 13, maxLength: 13 });
  const holds = fc.property(hourly, tariffs.map(tariffOf), fc.integer({ min: 1, max: 13 }), (cents, tariff, hours) => {
    const prices = cents.map((cent, index) => ({ fromMs: at(index), perKwh: BigInt(cent) }));
    const wanted = demand({ tariff, needWh: hours * 11_000 });
    const [plan] = planSite({ nowMs, limitW: Infinity, prices }, [wanted]);
    assert.equal(plan.cost, alone(wanted).cost);
    const driversPrices = pricePeriods(tariff, nowMs, at(13));
    const driverPays = (index) => Number(driversPrices.findLast(({ fromMs }) => fromMs <= at(index)).perKwh);
    // As long again as the charge takes is kept free of delays for the site's sake.
    const rank = (index) => (index < 13 - hours ? cents[index] : 100 + index);
    const best = [...cents.keys()].sort((a, b) => driverPays(a) - driverPays(b) || rank(a) - rank(b)).slice(0, hours);
    const siteCost = sum(
      cents.map((cent, index) => cent * Math.round((drawnWh(plan, at(index + 1)) - drawnWh(plan, at(index))) / 11_000)),
    );
    assert.equal(siteCost, sum(best.map((index) => cents[index])));
  });
  await fc.assert(holds, SEEDED);
});

test("a vehicle that cannot resume leaves others what their deadlines and their least power need", () => {
  const bus = (more) => demand({ cannotResume: true, leastW: SIX_AMPERES_W, ...more });
  const urgent = planSite({ nowMs, limitW: 16_000 }, [bus(), demand({ needWh: 21_000, deadlineMs: at(2) })]);
  assert.deepEqual(
    urgent.map(({ shortfall }) => shortfall),
    [undefined, undefined],
  );
  const beside = planSite({ nowMs, limitW: 12_000 }, [bus({ needWh: Infinity }), walkUp({ leastW: 7000 })]);
  assert.deepEqual(beside.map(hoursOf), [[[0, 5000]], [[0, 7000]]]);
});

test("an owner's limit that will pause a vehicle that cannot resume is said to leave it short", () => {
  const limits = [11_000, 0, 11_000].map((powerW, hours) => ({ fromMs: at(hours), powerW }));
  assert.deepEqual(alone({ cannotResume: true, leastW: 1380, limits }).shortfall, {
    cause: "pause",
    missingWh: 22_000,
  });
});
