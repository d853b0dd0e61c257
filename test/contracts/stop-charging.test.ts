import { expect } from "chai";
import { id } from "ethers";
import {
  at,
  DAY,
  driver,
  HOUR,
  inOneBlock,
  NOON,
  oracle,
  otherDriver,
  otherOwner,
  registrar,
  stationOwner,
  treasury,
} from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW, FAST, OTHER_STATION, STATION, UNKNOWN_STATION } from "./support/coin.ts";
import { ELAPSED_SECONDS, IMPLAUSIBLE_USAGE, MOST_USAGE } from "./support/implausible-usage.ts";
import { billOf, expectError, expectEvents, Refusal } from "./support/outcomes.ts";
import {
  deposit,
  depositIdOf,
  depositReport,
  EVIDENCE,
  idOf,
  minutes,
  order,
  report,
  start,
  stop,
  usage,
  useTariff,
} from "./support/requests.ts";

describeCoin("stopCharging", () => {
  const settled = (request, used, bill, payee = stationOwner) => [
    "SessionSettled",
    idOf(request),
    request.driver,
    request.stationId,
    payee.address,
    request.tariffId,
    Object.values(used),
    bill.map(chg),
    EVIDENCE,
  ];

  it("takes the price, refunds the rest, and credits earnings and rewards without paying them", async () => {
    const request = await start();
    const used = usage({ energyWh: 5000, offPeakWh: 1000, chargingSeconds: 1800, idleSeconds: 600 });
    await expectEvents(stop(request, used), settled(request, used, [40, 60, 0, 0.8, 1.2]), [
      "Transfer",
      ESCROW,
      driver.address,
      chg(60),
    ]);
    expect(await coin.getSession(idOf(request))).to.deep.equal([0, 0, 0, 0]);
    expect(await coin.balanceOf(driver)).to.equal(chg(960));
    expect(await coin.balanceOf(stationOwner)).to.equal(0);
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(40), chg(1.2)]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(0.8)]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(998), chg(2), chg(10_000), 200, 300]);
  });

  it("takes only the prepayment on an overrun, emits the shortfall, and leaves other money alone", async () => {
    await deposit();
    const other = await start({ driver: otherDriver.address }, NOON - 1);
    const request = await start({ prepayment: chg(10) });
    await expectEvents(stop(request, minutes(45)), settled(request, minutes(45), [10, 0, 35, 0.2, 0.3]));
    expect((await coin.getSession(idOf(other))).prepayment).to.equal(chg(100));
    expect((await coin.getDeposit(driver)).balance).to.equal(chg(200));
    expect(await coin.balanceOf(driver)).to.equal(chg(790));
  });

  for (const [prepayment, cost, refund, shortfall] of [
    [chg(10) - 1n, chg(10) - 1n, 0n, 1n],
    [chg(10), chg(10), 0n, 0n],
    [chg(10) + 1n, chg(10), 1n, 0n],
  ]) {
    it(`bills a price of 10 CHG against a prepayment of ${prepayment} units`, async () => {
      expect(await billOf(stop(await start({ prepayment }), minutes(10)))).to.include({ cost, refund, shortfall });
      expect(await coin.balanceOf(driver)).to.equal(chg(1000) - cost);
    });
  }

  it("settles the whole supply at the dearest tariff", async () => {
    const most = 2n ** 80n - 1n;
    const tariffId = await useTariff({ perKwh: most });
    const prepayment = await coin.balanceOf(treasury);
    const request = await start({ driver: treasury.address, tariffId, prepayment });
    const bill = await billOf(stop(request, usage({ energyWh: 2_000_000 }), NOON + DAY));
    expect(bill).to.include({ cost: prepayment, refund: 0n, shortfall: 2000n * most - prepayment });
    expect((await coin.claimable(stationOwner)).earnings).to.equal(prepayment);
  });

  it("refunds a session that never started in full, start fee and all", async () => {
    const request = await start({ tariffId: await useTariff({ startFee: chg(5) }) });
    await expectEvents(stop(request, usage()), settled(request, usage(), [0, 100, 0, 0, 0]), [
      "Transfer",
      ESCROW,
      driver.address,
      chg(100),
    ]);
  });

  it("keeps the tariff of its start, even against a change later in the same block", async () => {
    await inOneBlock(
      NOON,
      (gas) => coin.connect(driver).startCharging(order(), "0x", gas),
      (gas) => coin.connect(stationOwner).setStationTariff(STATION, FAST, gas),
    );
    expect((await billOf(stop(order(), minutes(10)))).cost).to.equal(chg(10));
  });

  it("settles at a station that has since been closed and suspended", async () => {
    const request = await start();
    await coin.connect(stationOwner).setStationActive(STATION, false);
    await coin.connect(registrar).setStationSuspended(STATION, true);
    expect((await billOf(stop(request, minutes(10)))).cost).to.equal(chg(10));
  });

  it("settles in the last second before the expiry", async () => {
    const request = await start({ expiry: NOON + HOUR });
    expect((await billOf(stop(request, minutes(10), NOON + HOUR - 1))).cost).to.equal(chg(10));
  });

  it("accepts the most time and energy that the tolerances allow", async () => {
    expect((await billOf(stop(await start(), MOST_USAGE, NOON + ELAPSED_SECONDS))).cost).to.equal(chg(11));
  });

  const end = NOON + ELAPSED_SECONDS;
  for (const [title, refusal, reportChanges, orderChanges] of [
    ["for an unknown session", "SessionNotOpen", { sessionId: id("unknown") }],
    ["for a deposit session's id", "SessionNotOpen", { sessionId: depositIdOf(depositReport({ number: 5n })) }],
    ["that names a later station", "WrongStation", { stationId: OTHER_STATION }],
    ["that names an unknown station", "WrongStation", { stationId: UNKNOWN_STATION }],
    ["in the second of the expiry", "SessionExpired", {}, { expiry: end }],
    ["after the expiry", "SessionExpired", {}, { expiry: end - 1 }],
    ...IMPLAUSIBLE_USAGE.map(([title, refusal, used]) => [`with ${title}`, refusal, { usage: used }]),
  ]) {
    it(`refuses a report ${title}: alone it reverts, and in a batch it is skipped`, async () => {
      const elsewhere = { driver: otherDriver.address, stationId: OTHER_STATION, tariffId: FAST, prepayment: chg(3) };
      const before = await start({ ...elsewhere, nonce: 1n }, NOON - 2);
      const after = await start({ ...elsewhere, nonce: 2n }, NOON - 1);
      const request = await start(orderChanges);
      const bad = { ...report(request, minutes(1)), ...reportChanges };

      await at(end);
      const alone = coin.connect(oracle).stopCharging.staticCall(bad, { blockTag: "pending" });
      await expectError(alone, "SettlementRefused", bad.sessionId, Refusal[refusal]);
      await expectEvents(
        coin.connect(oracle).stopChargingBatch([report(before, minutes(1)), bad, report(after, minutes(2))]),
        settled(before, minutes(1), [3, 0, 0, 0.06, 0.09], otherOwner),
        ["SettlementSkipped", bad.sessionId, Refusal[refusal]],
        settled(after, minutes(2), [3, 0, 3, 0.06, 0.09], otherOwner),
      );
      expect((await coin.getSession(idOf(request))).prepayment).to.equal(chg(100));
      expect(await coin.claimable(otherOwner)).to.deep.equal([chg(6), chg(0.18)]);
      expect(await coin.getRewardPool()).to.deep.equal([chg(999.7), chg(0.3), chg(10_000), 200, 300]);
    });
  }

  it("settles a session once, within a batch and after it", async () => {
    const request = await start({ prepayment: chg(1) });
    const once = report(request, minutes(1));
    await expectEvents(
      coin.connect(oracle).stopChargingBatch([once, once]),
      settled(request, minutes(1), [1, 0, 0, 0.02, 0.03]),
      ["SettlementSkipped", idOf(request), Refusal.SessionNotOpen],
    );
    await expectError(stop(request, minutes(1)), "SettlementRefused", idOf(request), Refusal.SessionNotOpen);
  });

  it("credits each driver and owner of a mixed batch with their own", async () => {
    const first = await start();
    const second = await start({ driver: otherDriver.address, stationId: OTHER_STATION, tariffId: FAST }, NOON + 1);
    const third = await start({ driver: otherDriver.address, nonce: 6n }, NOON + 2);
    await at(NOON + HOUR);
    await coin.connect(oracle).stopChargingBatch([first, second, third].map((each) => report(each, minutes(10))));
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(20), chg(0.6)]);
    expect(await coin.claimable(otherOwner)).to.deep.equal([chg(30), chg(0.9)]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(0.2)]);
    expect(await coin.claimable(otherDriver)).to.deep.equal([0, chg(0.8)]);
    expect(await coin.balanceOf(driver)).to.equal(chg(990));
    expect(await coin.balanceOf(otherDriver)).to.equal(chg(960));
  });

  it("accepts an empty batch", () => expectEvents(coin.connect(oracle).stopChargingBatch([])));
});
