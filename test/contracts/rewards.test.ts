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
  owner,
  stationOwner,
} from "./support/chain.ts";
import { chg, coin, describeCoin } from "./support/coin.ts";
import { billOf, billsOf } from "./support/outcomes.ts";
import {
  deposit,
  depositReport,
  minutes,
  order,
  report,
  settleDeposits,
  start,
  stop,
  useTariff,
} from "./support/requests.ts";

describeCoin("rewards", () => {
  const rewardsOf = ({ driverReward, stationReward }) => [driverReward, stationReward];
  /** The rewards on a session that costs `cost`, settled ten seconds after `seconds`. */
  const charge = async (cost, seconds = NOON, changes = {}) => {
    const request = await start({ prepayment: cost, nonce: BigInt(seconds), tariffId: 3, ...changes }, seconds);
    return rewardsOf(await billOf(stop(request, minutes(1), seconds + 10)));
  };
  const setBudget = (amount) => coin.connect(owner).setDailyRewardBudget(amount);

  beforeEach(() => useTariff({ startFee: chg(1_000_000) }));

  it("are 2% and 3%, each rounded down", async () => {
    expect(await charge(199n)).to.deep.equal([3, 5]);
    expect(await charge(200n, NOON + 100)).to.deep.equal([4, 6]);
    expect(await coin.claimable(driver)).to.deep.equal([0, 7]);
    expect(await coin.claimable(stationOwner)).to.deep.equal([399, 11]);
  });

  it("are not paid to an owner who charges at their own station", async () => {
    await coin.transfer(stationOwner, chg(100));
    expect(await charge(chg(100), NOON, { driver: stationOwner.address })).to.deep.equal([0, 0]);
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(100), 0]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(1000), 0, chg(10_000), 200, 300]);
  });

  for (const [budget, ...rewards] of [
    [500, 200, 300],
    [499, 200, 299],
    [200, 200, 0],
    [199, 199, 0],
    [0, 0, 0],
  ]) {
    it(`shrink to a budget of ${budget} units, the station's before the driver's`, async () => {
      await setBudget(budget);
      expect(await charge(10_000n)).to.deep.equal(rewards);
      expect(await coin.getRewardPool()).to.deep.equal([chg(1000) - BigInt(budget), budget, budget, 200, 300]);
    });
  }

  it("shrink to what the pool holds, and a dry pool blocks no settlement", async () => {
    await coin.transfer(driver, chg(30_000));
    expect(await charge(chg(30_000))).to.deep.equal([chg(600), chg(400)]);
    expect(await charge(chg(100), NOON + 100)).to.deep.equal([0, 0]);
    await coin.fundRewardPool(chg(1));
    expect(await charge(chg(100), NOON + 200)).to.deep.equal([chg(1), 0]);
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(30_200), chg(400)]);
  });

  it("have a new budget from midnight UTC, and not a second sooner", async () => {
    await setBudget(chg(6));
    await charge(chg(100));
    const late = await start({ nonce: 1n, tariffId: 3 }, MIDNIGHT - 100);
    expect(await charge(chg(100), MIDNIGHT - 11)).to.deep.equal([chg(1), 0]);
    expect(rewardsOf(await billOf(stop(late, minutes(1), MIDNIGHT)))).to.deep.equal([chg(2), chg(3)]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(989), chg(5), chg(6), 200, 300]);
    await networkHelpers.time.increaseTo(MIDNIGHT + DAY);
    expect((await coin.getRewardPool()).paidToday).to.equal(0);
  });

  it("share one budget within a batch", async () => {
    await setBudget(chg(2));
    await deposit();
    const bills = await billsOf(
      settleDeposits(NOON, ...[1n, 2n].map((number) => depositReport({ number, startedAt: NOON, usage: minutes(1) }))),
    );
    expect(bills.map(rewardsOf)).to.deep.equal([
      [chg(0.6), chg(0.9)],
      [chg(0.4), chg(0.1)],
    ]);
  });

  it("stop when the budget is lowered below what the day has paid", async () => {
    await charge(chg(100));
    await setBudget(chg(1));
    expect(await charge(chg(100), NOON + 100)).to.deep.equal([0, 0]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(995), chg(5), chg(1), 200, 300]);
  });

  it("keep the rates of the start: a change counts from the next second", async () => {
    const orders = [1n, 2n, 3n, 4n].map((nonce) => order({ nonce, tariffId: 3 }));
    const open = (request) => (gas) => coin.connect(driver).startCharging(request, "0x", gas);
    const setRates = (driverBps, stationBps) => (gas) => coin.connect(owner).setRewardRates(driverBps, stationBps, gas);
    await inOneBlock(NOON, open(orders[0]), setRates(1, 2), setRates(1000, 500), open(orders[1]));
    await inOneBlock(NOON + 1, setRates(0, 700), open(orders[2]));
    await inOneBlock(NOON + 2, open(orders[3]));
    const bills = await billsOf(coin.connect(oracle).stopChargingBatch(orders.map((each) => report(each, minutes(1)))));
    expect(bills.map(rewardsOf)).to.deep.equal(
      [
        [2, 3],
        [2, 3],
        [10, 5],
        [0, 7],
      ].map((pair) => pair.map(chg)),
    );
  });

  it("keep the rates of a deposit session's start too", async () => {
    await deposit();
    await at(NOON);
    await coin.connect(owner).setRewardRates(1000, 0);
    const sessions = [NOON, NOON + 1].map((startedAt) => depositReport({ number: BigInt(startedAt), startedAt }));
    const bills = await billsOf(settleDeposits(NOON + HOUR, ...sessions));
    expect(bills.map(rewardsOf)).to.deep.equal([
      [chg(0.6), chg(0.9)],
      [chg(2), 0],
    ]);
  });

  it("stop at 80 unclaimed bits for a driver, block no settlement, and resume after a claim", async () => {
    const most = 2n ** 80n - 1n;
    const million = chg(1_000_000);
    await coin.fundRewardPool(2n * million);
    await coin.transfer(driver, 15n * million);
    await deposit();
    await setBudget(chg(100_000));
    await coin.connect(owner).setRewardRates(1000, 1);
    for (let day = 0; day < 12; day++) await charge(million, NOON + day * DAY);

    expect(await charge(million, NOON + 12 * DAY)).to.deep.equal([most - chg(1_200_000), chg(100)]);
    expect(await charge(million, NOON + 13 * DAY)).to.deep.equal([0, chg(100)]);
    expect(await coin.claimable(driver)).to.deep.equal([0, most]);
    expect((await coin.getDeposit(driver)).balance).to.equal(chg(200));
    await coin.claim(driver);
    expect(await charge(million, NOON + 14 * DAY)).to.deep.equal([chg(100_000), 0]);
  });
});
