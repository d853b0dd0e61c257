import { expect } from "chai";
import { concat } from "ethers";
import { driver, ethers, stranger } from "../support/chain.ts";
import { chg, coin } from "../support/coin.ts";
import {
  deployDesk,
  describeDesk,
  desk,
  dollar,
  expectDeskError,
  holdingsOf,
  openDesk,
  signPurchase,
  usd,
} from "../support/desk.ts";

describeDesk("buying at the desk", () => {
  it("sells to a caller who has approved", async () => {
    await dollar.connect(driver).approve(desk, usd(20));
    expect(await desk.connect(driver).buy.staticCall(usd(20))).to.equal(chg(200));
    await expect(desk.connect(driver).buy(usd(20)))
      .to.emit(desk, "Bought")
      .withArgs(driver.address, usd(20), chg(200));
    expect(await holdingsOf(driver)).to.deep.equal([chg(1200), usd(80)]);
  });

  it("sells on one signature to the wallet that paid, whoever sends it, and only once", async () => {
    const purchase = await signPurchase(driver, usd(20));
    expect(await desk.buyWithAuthorization.staticCall(...purchase)).to.equal(chg(200));
    await desk.connect(stranger).buyWithAuthorization(...purchase);
    await expect(desk.buyWithAuthorization(...purchase)).to.be.revertedWith(/authorization is used/);
    await desk.buyWithAuthorization(...(await signPurchase(driver, usd(1))));
    expect([await holdingsOf(driver), await holdingsOf(stranger)]).to.deep.equal([
      [chg(1210), usd(79)],
      [0, usd(100)],
    ]);
    expect(await desk.feeFreeChg(driver)).to.equal(chg(210));
  });

  it("lets nobody take the payment without the purchase, or alter it", async () => {
    const [signed, signature] = await signPurchase(driver, usd(20));
    const receive =
      dollar.connect(stranger)["receiveWithAuthorization(address,address,uint256,uint256,uint256,bytes32,bytes)"];
    const { from, value, validAfter, validBefore, nonce } = signed;
    await expect(receive(from, desk, value, validAfter, validBefore, nonce, signature)).to.be.revertedWith(
      /must be the payee/,
    );
    await expect(desk.buyWithAuthorization({ ...signed, value: usd(21) }, signature)).to.be.revertedWith(
      /invalid signature/,
    );
    const forAnother = await signPurchase(driver, usd(20), { to: stranger.address });
    await expect(desk.buyWithAuthorization(...forAnother)).to.be.revertedWith(/invalid signature/);
  });

  it("takes a smart wallet's signature, of any length", async () => {
    const owned = await ethers.deployContract("OwnedWallet", [driver]);
    const passkey = await ethers.deployContract("LongSignatureWallet");
    for (const [wallet, padding] of [
      [owned, "0x"],
      [passkey, "0x00"],
    ]) {
      await dollar.mint(wallet, usd(5));
      const [signed, signature] = await signPurchase(driver, usd(5), { from: wallet.target });
      await desk.buyWithAuthorization(signed, concat([signature, padding]));
      expect(await holdingsOf(wallet)).to.deep.equal([chg(50), 0]);
    }
  });

  it("rounds a purchase down, and refuses one that would give nothing", async () => {
    await expectDeskError(desk.buy(0), "AmountTooSmall", 0);
    // The treasury has no CHG left, so this desk is opened with what a driver has.
    const token = await ethers.deployContract("Stablecoin");
    const cheap = await deployDesk({ stablecoin: token, price: 3 });
    await coin.connect(driver).transfer(cheap, chg(1000));
    await openDesk(cheap, token);
    expect(await cheap.buy.staticCall(2)).to.equal(666_666_666_666_666_666n);
  });
});
