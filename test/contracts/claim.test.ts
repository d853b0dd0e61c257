import { expect } from "chai";
import { id } from "ethers";
import { at, driver, HOUR, NOON, oracle, otherOwner, registrar, stationOwner, stranger } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW, FAST, NORMAL, OTHER_STATION, RATED_POWER_W } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";
import { deposit, depositReport, minutes, report, settleDeposits, start, stop } from "./support/requests.ts";

describeCoin("claim", () => {
  const expectClaim = async (account, earnings, rewards) => {
    await expectEvents(
      coin.connect(stranger).claim(account),
      ["Claimed", account.address, earnings, rewards],
      ["Transfer", ESCROW, account.address, earnings + rewards],
    );
    expect(await coin.claimable(account)).to.deep.equal([0, 0]);
    await expectError(coin.claim(account), "NothingToClaim", account.address);
  };

  it("pays an owner for all their stations and their own driving at once, whoever calls", async () => {
    await coin.connect(registrar).admitStation(id("third"), stationOwner, RATED_POWER_W, NORMAL);
    await coin.transfer(stationOwner, chg(100));
    const orders = [
      await start(),
      await start({ stationId: id("third"), nonce: 6n }, NOON + 1),
      await start({ driver: stationOwner.address, stationId: OTHER_STATION, tariffId: FAST }, NOON + 2),
    ];
    await at(NOON + HOUR);
    await coin.connect(oracle).stopChargingBatch(orders.map((each) => report(each, minutes(10))));

    await expectClaim(stationOwner, chg(20), chg(1.2));
    expect(await coin.balanceOf(stationOwner)).to.equal(chg(91.2));
    expect(await coin.claimable(otherOwner)).to.deep.equal([chg(30), chg(0.9)]);
  });

  it("pays a driver's rewards, and leaves the deposit and the day's spending", async () => {
    await deposit();
    await settleDeposits(NOON, depositReport());
    await expectClaim(driver, 0n, chg(0.2));
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(190), chg(30), chg(50), chg(10), [0, 0, 0, 0]]);
  });

  it("pays a single unit with no reward, and counts afresh afterwards", async () => {
    await stop(await start({ prepayment: 1n }), minutes(1), NOON + 60);
    await expectClaim(stationOwner, 1n, 0n);
    await stop(await start({ nonce: 6n }, NOON + 100), minutes(10));
    await expectClaim(stationOwner, chg(10), chg(0.3));
  });

  it("refuses an account that never earned", () =>
    expectError(coin.claim(stranger), "NothingToClaim", stranger.address));
});
