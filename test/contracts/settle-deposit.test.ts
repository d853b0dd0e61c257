import { expect } from "chai";
import {
  at,
  DAY,
  driver,
  HOUR,
  inOneBlock,
  MIDNIGHT,
  NOON,
  networkHelpers,
  oracle,
  otherDriver,
  otherOwner,
  registrar,
  stationOwner,
  treasury,
} from "./support/chain.ts";
import {
  chg,
  coin,
  describeCoin,
  FAST,
  NORMAL,
  OTHER_STATION,
  RATED_POWER_W,
  STATION,
  UNKNOWN_STATION,
} from "./support/coin.ts";
import { ELAPSED_SECONDS, IMPLAUSIBLE_USAGE, MOST_USAGE } from "./support/implausible-usage.ts";
import { billsOf, expectEvents, Refusal } from "./support/outcomes.ts";
import {
  deposit,
  depositIdOf,
  depositReport,
  EVIDENCE,
  minutes,
  settleDeposits,
  signWithdrawal,
  tariff,
  topUp,
  withdrawal,
} from "./support/requests.ts";

describeCoin("settleDepositBatch", () => {
  const settled = (session, bill, tariffId = NORMAL, payee = stationOwner) => [
    "SessionSettled",
    depositIdOf(session),
    session.driver,
    session.stationId,
    payee.address,
    tariffId,
    Object.values(session.usage),
    bill.map(chg),
    EVIDENCE,
  ];
  const skipped = (session, refusal) => ["SettlementSkipped", depositIdOf(session), Refusal[refusal]];
  const lasting = (count, number) => depositReport({ usage: minutes(count), number });
  const costsOf = async (transaction) => (await billsOf(transaction)).map(({ cost }) => cost);

  beforeEach(() => deposit());

  it("takes the price from the deposit, and moves no tokens", async () => {
    await expectEvents(settleDeposits(NOON, depositReport()), settled(depositReport(), [10, 0, 0, 0.2, 0.3]));
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(190), chg(30), chg(50), chg(10), [0, 0, 0, 0]]);
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(10), chg(0.3)]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(0.2)]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(999.5), chg(0.5), chg(10_000), 200, 300]);
  });

  it("takes the session cap at most, and the daily cap over a day", async () => {
    const sessions = [lasting(31, 1n), lasting(19, 2n), lasting(2, 3n), lasting(1, 4n)];
    await expectEvents(
      settleDeposits(NOON, ...sessions),
      settled(sessions[0], [30, 0, 1, 0.6, 0.9]),
      settled(sessions[1], [19, 0, 0, 0.38, 0.57]),
      settled(sessions[2], [1, 0, 1, 0.02, 0.03]),
      settled(sessions[3], [0, 0, 1, 0, 0]),
    );
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(150), chg(30), chg(50), chg(50), [0, 0, 0, 0]]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(1)]);
  });

  it("starts the daily cap afresh at midnight UTC, and not a second sooner", async () => {
    await settleDeposits(NOON, lasting(30, 1n));
    expect(await costsOf(settleDeposits(MIDNIGHT - 1, lasting(30, 2n)))).to.deep.equal([chg(20)]);
    expect(await costsOf(settleDeposits(MIDNIGHT, lasting(30, 3n), lasting(30, 4n)))).to.deep.equal([chg(30), chg(20)]);
    await networkHelpers.time.increaseTo(MIDNIGHT + DAY - 1);
    expect((await coin.getDeposit(driver)).spentToday).to.equal(chg(50));
    await networkHelpers.time.increaseTo(MIDNIGHT + DAY);
    expect((await coin.getDeposit(driver)).spentToday).to.equal(0);
  });

  it("takes nothing once the daily cap is lowered below the day's spending", async () => {
    await settleDeposits(NOON, lasting(30, 1n));
    const lower = withdrawal({ amount: 0n, dailyCap: chg(5) });
    await coin.connect(oracle).requestWithdrawal(lower, await signWithdrawal(lower));
    expect(await costsOf(settleDeposits(NOON + HOUR, lasting(1, 2n)))).to.deep.equal([0]);
  });

  it("takes no more than the deposit, and nothing from a driver's wallet or another's deposit", async () => {
    await coin.connect(otherDriver).topUpDeposit(topUp({ driver: otherDriver.address, amount: chg(4) }), "0x");
    const short = depositReport({ driver: otherDriver.address, number: 1n });
    const none = depositReport({ driver: treasury.address, number: 2n });
    await expectEvents(
      settleDeposits(NOON, short, none),
      settled(short, [4, 0, 6, 0.08, 0.12]),
      settled(none, [0, 0, 10, 0, 0]),
    );
    expect((await coin.getDeposit(otherDriver)).balance).to.equal(0);
    expect((await coin.getDeposit(driver)).balance).to.equal(chg(200));
  });

  it("settles a number once, for whichever driver, and leaves other numbers and the nonces free", async () => {
    const numbers = [0n, 1n, 128n, 255n, 256n, 257n, 2n ** 64n - 1n];
    const sessions = numbers.map((number) => lasting(1, number));
    const repeat = { ...sessions[0], driver: otherDriver.address };
    await expectEvents(
      settleDeposits(NOON, ...sessions, repeat),
      ...sessions.map((session) => settled(session, [1, 0, 0, 0.02, 0.03])),
      skipped(repeat, "SessionNotOpen"),
    );
    await expectEvents(
      settleDeposits(NOON + 1, ...sessions),
      ...sessions.map((each) => skipped(each, "SessionNotOpen")),
    );
    expect(await coin.usedNonces(driver, 0)).to.equal(1n << 100n);
  });

  for (const [title, changes, cost] of [
    ["began this second", { startedAt: NOON, usage: minutes(1) }, 1],
    ["began a second short of 72 hours ago", { startedAt: NOON - 72 * HOUR + 1 }, 10],
    ["used the most that the tolerances allow", { startedAt: NOON - ELAPSED_SECONDS, usage: MOST_USAGE }, 11],
  ]) {
    it(`settles a session that ${title}`, async () => {
      expect(await costsOf(settleDeposits(NOON, depositReport(changes)))).to.deep.equal([chg(cost)]);
    });
  }

  for (const [title, refusal, changes] of [
    ["a start in the next second", "StartInFuture", { startedAt: NOON + 1 }],
    ["a start 72 hours ago", "SessionExpired", { startedAt: NOON - 72 * HOUR }],
    ["a start in 1970", "SessionExpired", { startedAt: 0 }],
    ["an unknown station", "StationUnavailable", { stationId: UNKNOWN_STATION }],
    ...IMPLAUSIBLE_USAGE.map(([title, refusal, used]) => [
      title,
      refusal,
      { startedAt: NOON - ELAPSED_SECONDS, usage: used },
    ]),
  ]) {
    it(`skips a report with ${title}, and leaves its number free`, async () => {
      const before = depositReport({ number: 1n, stationId: OTHER_STATION, usage: minutes(1) });
      const bad = depositReport(changes);
      await expectEvents(
        settleDeposits(NOON, before, bad, depositReport()),
        settled(before, [3, 0, 0, 0.06, 0.09], FAST, otherOwner),
        skipped(bad, refusal),
        settled(depositReport(), [10, 0, 0, 0.2, 0.3]),
      );
      expect((await coin.getDeposit(driver)).balance).to.equal(chg(187));
    });
  }

  for (const [title, changedAt] of [
    ["at noon", NOON],
    ["just before midnight", MIDNIGHT - 1],
    ["at midnight", MIDNIGHT],
  ]) {
    it(`bills the tariff in force at the start, around a change ${title}`, async () => {
      await at(changedAt);
      await coin.connect(stationOwner).setStationTariff(STATION, FAST);
      const sessions = [-DAY, -1, 0, 1, DAY].map((offset, number) => ({
        ...lasting(1, BigInt(number)),
        startedAt: changedAt + offset,
      }));
      expect(await costsOf(settleDeposits(changedAt + DAY, ...sessions))).to.deep.equal([1, 1, 3, 3, 3].map(chg));
    });
  }

  it("finds each tariff of a long history", async () => {
    const steps = [1, 2, 3, 4, 5, 6, 7, 8];
    for (const step of steps) {
      await at(NOON + 100 * step - 50);
      await coin.createTariff(tariff({ startFee: step }));
      await at(NOON + 100 * step);
      await coin.connect(stationOwner).setStationTariff(STATION, 2 + step);
    }
    const starts = steps.flatMap((step) => [NOON + 100 * step, NOON + 100 * step + 99]);
    const sessions = starts.map((startedAt) => ({ ...lasting(1, BigInt(startedAt)), startedAt }));
    expect(await costsOf(settleDeposits(NOON + HOUR, ...sessions))).to.deep.equal(
      steps.flatMap((step) => [step, step]),
    );
  });

  it("bills the last of the tariffs set in one block", async () => {
    await coin.createTariff(tariff({ perMinute: chg(7) }));
    const change = (tariffId) => (gas) => coin.connect(stationOwner).setStationTariff(STATION, tariffId, gas);
    await inOneBlock(NOON, change(FAST), change(3));
    const sessions = [NOON - 1, NOON].map((startedAt) => ({ ...lasting(1, BigInt(startedAt)), startedAt }));
    expect(await costsOf(settleDeposits(NOON + HOUR, ...sessions))).to.deep.equal([chg(1), chg(7)]);
  });

  for (const [title, setOpen] of [
    ["closed", (open) => coin.connect(stationOwner).setStationActive(STATION, open)],
    ["suspended", (open) => coin.connect(registrar).setStationSuspended(STATION, !open)],
  ]) {
    it(`skips just the sessions that began while the station was ${title}`, async () => {
      for (const [seconds, open] of [
        [NOON, false],
        [NOON + 100, true],
        [NOON + 200, false],
      ]) {
        await at(seconds);
        await setOpen(open);
      }
      const sessions = [-1, 0, 99, 100, DAY].map((offset, number) => ({
        ...lasting(1, BigInt(number)),
        startedAt: NOON + offset,
      }));
      await expectEvents(
        settleDeposits(NOON + DAY, ...sessions),
        settled(sessions[0], [1, 0, 0, 0.02, 0.03]),
        skipped(sessions[1], "StationUnavailable"),
        skipped(sessions[2], "StationUnavailable"),
        settled(sessions[3], [1, 0, 0, 0.02, 0.03]),
        skipped(sessions[4], "StationUnavailable"),
      );
    });
  }

  it("skips a session that began before its station was admitted", async () => {
    await at(NOON);
    await coin.connect(registrar).admitStation(UNKNOWN_STATION, stationOwner, RATED_POWER_W, NORMAL);
    const early = depositReport({ stationId: UNKNOWN_STATION, startedAt: NOON - 1 });
    await expectEvents(settleDeposits(NOON + HOUR, early), skipped(early, "StationUnavailable"));
  });

  it("accepts an empty batch", () => expectEvents(settleDeposits(NOON)));
});
