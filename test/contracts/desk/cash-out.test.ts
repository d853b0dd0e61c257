import { expect } from "chai";
import { MaxUint256, ZeroAddress } from "ethers";
import { at, driver, otherDriver, stranger } from "../support/chain.ts";
import { chg, coin } from "../support/coin.ts";
import {
  DEADLINE,
  describeDesk,
  desk,
  dollar,
  expectDeskError,
  frontRun,
  holdingsOf,
  operator,
  signCashOut,
  signPurchase,
  usd,
} from "../support/desk.ts";

const buy = async (wallet, dollars) => desk.buyWithAuthorization(...(await signPurchase(wallet, usd(dollars))));
const refused = (permit) => expectDeskError(desk.cashOutWithPermit(permit), "InvalidPermit", permit.owner);

describeDesk("cashing out at the desk", () => {
  it("gives back all that a wallet paid, with no fee", async () => {
    await buy(stranger, 20);
    await coin.connect(stranger).approve(desk, chg(200));
    expect(await desk.connect(stranger).cashOut.staticCall(chg(200))).to.equal(usd(20));
    await expect(desk.connect(stranger).cashOut(chg(200)))
      .to.emit(desk, "CashedOut")
      .withArgs(stranger.address, chg(200), usd(20), 0);
    expect(await holdingsOf(stranger)).to.deep.equal([0, usd(100)]);
  });

  it("takes its fee only on what is beyond the wallet's own purchases, which count once", async () => {
    await buy(driver, 20);
    await desk.cashOutWithPermit(await signCashOut(driver, chg(50)));
    expect(await desk.feeFreeChg(driver)).to.equal(chg(150));
    expect([...(await desk.quoteCashOut(otherDriver, chg(250)))]).to.deep.equal([usd(24.5), usd(0.5)]);
    await expect(desk.cashOutWithPermit(await signCashOut(driver, chg(250))))
      .to.emit(desk, "CashedOut")
      .withArgs(driver.address, chg(250), usd(24.8), usd(0.2));
    expect(await desk.feeFreeChg(driver)).to.equal(0);
  });

  it("rounds what it pays down, and refuses what would pay nothing", async () => {
    await buy(driver, 1);
    const unit = 10n ** 13n;
    expect([...(await desk.quoteCashOut(driver, 2n * unit - 1n))]).to.deep.equal([1, 0]);
    expect([...(await desk.quoteCashOut(otherDriver, 2n * unit))]).to.deep.equal([1, 1]);
    await expectDeskError(desk.connect(driver).cashOut(unit - 1n), "AmountTooSmall", unit - 1n);
    await desk.cashOutWithPermit(await signCashOut(driver, unit));
  });

  it("pays the wallet that signed, whoever sends the permit, and only once", async () => {
    const permit = await signCashOut(driver, chg(100));
    expect(await desk.cashOutWithPermit.staticCall(permit)).to.equal(usd(9.8));
    await desk.connect(stranger).cashOutWithPermit(permit);
    await coin.connect(driver).approve(desk, MaxUint256);
    await refused(permit);
    expect([await holdingsOf(driver), await holdingsOf(stranger)]).to.deep.equal([
      [chg(900), usd(109.8)],
      [0, usd(100)],
    ]);
  });

  it("does the same after someone has passed the permit to the token first", async () => {
    for (const dollars of [109.8, 119.6]) {
      const permit = await signCashOut(driver, chg(100));
      await frontRun(permit);
      if (dollars > 110) await at(DEADLINE);
      await desk.cashOutWithPermit(permit);
      expect(await dollar.balanceOf(driver)).to.equal(usd(dollars));
    }
  });

  it("takes no allowance for consent: a permit that is forged, altered, late or another spender's is refused", async () => {
    await coin.connect(driver).approve(desk, MaxUint256);
    const forged = await signCashOut(stranger, chg(1), { owner: driver.address });
    await refused(forged);
    const anothers = await signCashOut(driver, chg(1), { spender: stranger.address });
    await frontRun(anothers, stranger.address);
    for (const permit of [forged, anothers, { ...forged, owner: ZeroAddress, v: 0 }]) await refused(permit);

    const own = await signCashOut(driver, chg(2));
    await frontRun(own);
    await refused({ ...own, value: chg(1) });
    await at(DEADLINE + 1);
    await refused(own);
  });

  it("does not act on a permit that the wallet has used for a cash-out of its own", async () => {
    const permit = await signCashOut(driver, chg(100));
    await frontRun(permit);
    await desk.connect(driver).cashOut(chg(100));
    await coin.connect(driver).approve(desk, MaxUint256);
    await refused(permit);
  });

  it("lets the operator alone collect the fees and what came by mistake, and never the backing", async () => {
    await desk.cashOutWithPermit(await signCashOut(driver, chg(1000)));
    await dollar.transfer(desk, usd(7));
    await expectDeskError(desk.collectFees(stranger), "NotDeskOperator", dollar.runner.address);
    expect(await desk.connect(operator).collectFees.staticCall(stranger)).to.equal(usd(9));
    await expect(desk.connect(operator).collectFees(stranger))
      .to.emit(desk, "FeesCollected")
      .withArgs(stranger.address, usd(9));
    expect([
      await dollar.balanceOf(stranger),
      await dollar.balanceOf(desk),
      await desk.requiredBacking(),
    ]).to.deep.equal([usd(109), usd(200), usd(200)]);
  });
});
