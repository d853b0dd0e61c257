import { expect } from "chai";
import { at, driver, owner } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";

describeCoin("the reward pool", () => {
  it("is funded by anyone, up to all that they hold", async () => {
    await expectEvents(
      coin.connect(driver).fundRewardPool(chg(1000)),
      ["RewardPoolFunded", driver.address, chg(1000)],
      ["Transfer", driver.address, ESCROW, chg(1000)],
    );
    expect(await coin.getRewardPool()).to.deep.equal([chg(2000), 0, chg(10_000), 200, 300]);
  });

  for (const amount of [chg(1000) + 1n, 2n ** 96n - 1n]) {
    it(`refuses ${amount} units from a funder who holds less, and says so`, () =>
      expectError(coin.connect(driver).fundRewardPool(amount), "InsufficientFunds", driver.address, amount));
  }

  for (const rates of [
    [0, 0],
    [1000, 1],
    [1, 1000],
    [1000, 1000],
  ]) {
    it(`takes rates of ${rates.join(" and ")} basis points`, async () => {
      await expectEvents(coin.connect(owner).setRewardRates(...rates), ["RewardRatesSet", ...rates]);
      expect(await coin.getRewardPool()).to.deep.equal([chg(1000), 0, chg(10_000), ...rates]);
    });
  }

  it("refuses either rate above 10%", async () => {
    await expectError(coin.connect(owner).setRewardRates(1001, 0), "RewardRateTooHigh", 1001, 1000);
    await expectError(coin.connect(owner).setRewardRates(0, 1001), "RewardRateTooHigh", 1001, 1000);
  });

  it("takes a daily budget of up to 100,000 CHG", async () => {
    const most = chg(100_000);
    await expectEvents(coin.connect(owner).setDailyRewardBudget(most), ["DailyRewardBudgetSet", most]);
    expect(await coin.getRewardPool()).to.deep.equal([chg(1000), 0, most, 200, 300]);
    await expectError(coin.connect(owner).setDailyRewardBudget(most + 1n), "DailyRewardBudgetTooHigh", most + 1n, most);
  });

  it("refuses to store a time that does not fit 32 bits", async () => {
    await at(2 ** 32);
    await expectError(coin.connect(owner).setRewardRates(1, 1), "SafeCastOverflowedUintDowncast", 32, 2 ** 32);
  });
});
