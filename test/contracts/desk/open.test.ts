import { expect } from "chai";
import { MaxUint256, ZeroAddress } from "ethers";
import { driver, stranger, treasury } from "../support/chain.ts";
import { chg, coin } from "../support/coin.ts";
import {
  deployDesk,
  describeDesk,
  desk,
  dollar,
  expectDeskError,
  FEE_BPS,
  FIRST_BACKING,
  openDesk,
  operator,
  PRICE,
  signCashOut,
  signPurchase,
  usd,
} from "../support/desk.ts";

describeDesk(
  "the desk's terms and opening",
  () => {
    it("shows the terms that it was deployed with", async () => {
      expect([...(await desk.terms())]).to.deep.equal([coin.target, dollar.target, PRICE, FEE_BPS, operator.address]);
    });

    it("takes any price above zero and a fee of 3% at most, from an operator and for another token", async () => {
      await deployDesk({ price: 1, feeBps: 300 });
      await deployDesk({ feeBps: 0 });
      for (const terms of [{ price: 0 }, { feeBps: 301 }, { to: ZeroAddress }, { stablecoin: coin }])
        await expectDeskError(deployDesk(terms), "InvalidTerms");
    });

    it("does nothing until it is open, however much it holds", async () => {
      await dollar.transfer(desk, usd(1000));
      await coin.transfer(desk, await coin.balanceOf(treasury));
      const calls = [
        () => desk.buy(1),
        async () => desk.buyWithAuthorization(...(await signPurchase(driver, 1))),
        () => desk.cashOut(chg(1)),
        async () => desk.cashOutWithPermit(await signCashOut(driver, chg(1))),
        () => desk.connect(operator).collectFees(operator),
      ];
      for (const call of calls) await expectDeskError(call(), "DeskNotOpen");
      expect(await desk.isOpen()).to.equal(false);
    });

    it("opens once, with the backing of every CHG outside it, the escrow's included", async () => {
      const unsold = await coin.balanceOf(treasury);
      await expect(openDesk(desk)).to.emit(desk, "Opened").withArgs(treasury.address, unsold, FIRST_BACKING);
      expect([await desk.isOpen(), await dollar.balanceOf(desk), await coin.balanceOf(desk)]).to.deep.equal([
        true,
        FIRST_BACKING,
        unsold,
      ]);
      await expectDeskError(desk.open(0, 0), "DeskAlreadyOpen");
    });

    it("rounds the backing up, and takes nothing if that is more than the caller allows", async () => {
      for (const token of [coin, dollar]) await token.approve(desk, MaxUint256);
      const allButOne = (await coin.balanceOf(treasury)) - 1n;
      await expectDeskError(desk.open(allButOne, FIRST_BACKING), "BackingTooHigh", FIRST_BACKING + 1n, FIRST_BACKING);
      expect(await coin.balanceOf(desk)).to.equal(0);
      await desk.open(allButOne, FIRST_BACKING + 1n);
    });

    it("lets anyone open it for nothing once it is backed", async () => {
      await coin.transfer(desk, await coin.balanceOf(treasury));
      await dollar.transfer(desk, FIRST_BACKING + 5n);
      await expect(desk.connect(stranger).open(0, 0)).to.emit(desk, "Opened").withArgs(stranger.address, 0, 0);
    });
  },
  { isOpen: false },
);
