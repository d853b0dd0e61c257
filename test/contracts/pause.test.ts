import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { at, DAY, driver, NOON, oracle, owner, registrar, stationOwner, stranger, treasury } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW, STATION } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";
import {
  deposit,
  depositReport,
  idOf,
  minutes,
  order,
  report,
  signWithdrawal,
  start,
  stop,
  tariff,
  withdrawal,
} from "./support/requests.ts";

describeCoin("pause", () => {
  const asOwner = coin.connect(owner);
  const asDriver = coin.connect(driver);

  for (const [name, call, event] of [
    ["transfer", () => asDriver.transfer(stranger, 1), "Transfer"],
    ["transferFrom", () => coin.transferFrom(driver, stranger, 1), "Transfer"],
    ["startCharging", () => asDriver.startCharging(order(), "0x"), "SessionStarted"],
    ["startChargingBatch", () => asDriver.startChargingBatch([{ order: order(), signature: "0x" }]), "SessionStarted"],
    ["topUpDeposit", () => deposit(), "DepositToppedUp"],
    ["fundRewardPool", () => coin.fundRewardPool(1), "RewardPoolFunded"],
  ]) {
    it(`stops ${name} until it is lifted`, async () => {
      await asDriver.approve(treasury, 1);
      await expectEvents(asOwner.pause(), ["Paused", owner.address]);
      await expectError(call(), "EnforcedPause");
      await expectEvents(asOwner.unpause(), ["Unpaused", owner.address]);
      await expect(call()).to.emit(coin, event);
    });
  }

  it("stops no settlement, refund, withdrawal or claim", async () => {
    await deposit();
    const [single, batched, abandoned] = [
      await start(),
      await start({ nonce: 6n }, NOON + 1),
      await start({ nonce: 7n }, NOON + 2),
    ];
    await asOwner.pause();

    await stop(single, minutes(10));
    await coin.connect(oracle).stopChargingBatch([report(batched, minutes(10))]);
    await coin.connect(oracle).settleDepositBatch([depositReport()]);
    await coin.connect(oracle).requestWithdrawal(withdrawal(), await signWithdrawal(withdrawal()));
    await asDriver.requestWithdrawal(withdrawal({ amount: chg(110), nonce: 201n }), "0x");
    await at(NOON + 4 * DAY);
    await coin.completeWithdrawal(driver);
    await coin.reclaim(idOf(abandoned));
    await coin.claim(driver);
    await coin.claim(stationOwner);

    expect(await coin.balanceOf(driver)).to.equal(chg(970.6));
    expect(await coin.balanceOf(stationOwner)).to.equal(chg(30.9));
    expect(await coin.balanceOf(ESCROW)).to.equal(chg(998.5));
    expect(await coin.paused()).to.equal(true);
  });

  it("leaves everyone the means to respond to an incident", async () => {
    await asOwner.pause();
    for (const [call, event] of [
      [() => asDriver.cancelNonce(1), "NonceCancelled"],
      [() => asDriver.approve(stranger, 0), "Approval"],
      [() => coin.createTariff(tariff()), "TariffCreated"],
      [() => coin.connect(stationOwner).setStationActive(STATION, false), "StationTermsSet"],
      [() => coin.connect(registrar).setStationSuspended(STATION, true), "StationTermsSet"],
      [() => asOwner.setOracle(ZeroAddress), "OracleSet"],
      [() => asOwner.setRegistrar(ZeroAddress), "RegistrarSet"],
      [() => asOwner.setRewardRates(0, 0), "RewardRatesSet"],
      [() => asOwner.setDailyRewardBudget(0), "DailyRewardBudgetSet"],
    ]) {
      await expect(call()).to.emit(coin, event);
    }
  });

  it("cannot be set twice, lifted twice, or left with no owner to lift it", async () => {
    await expectError(asOwner.unpause(), "ExpectedPause");
    await asOwner.pause();
    await expectError(asOwner.pause(), "EnforcedPause");
    await expectError(asOwner.renounceOwnership(), "RenounceWhilePaused");
  });
});
