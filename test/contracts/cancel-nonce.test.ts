import { expect } from "chai";
import { driver, otherDriver } from "./support/chain.ts";
import { chg, coin, describeCoin } from "./support/coin.ts";
import { billOf, expectEvents, expectRefusal } from "./support/outcomes.ts";
import { minutes, order, start, stop } from "./support/requests.ts";

describeCoin("cancelNonce", () => {
  it("sets one bit of the caller's, and leaves it set when repeated", async () => {
    for (const nonce of [0n, 255n, 255n, 257n, 2n ** 64n - 1n]) {
      await expectEvents(coin.connect(driver).cancelNonce(nonce), ["NonceCancelled", driver.address, nonce]);
    }
    expect(await coin.usedNonces(driver, 0)).to.equal((1n << 255n) | 1n);
    expect(await coin.usedNonces(driver, 1)).to.equal(2);
    expect(await coin.usedNonces(driver, 2n ** 56n - 1n)).to.equal(1n << 255n);
    expect(await coin.usedNonces(otherDriver, 0)).to.equal(0);
  });

  it("voids that nonce alone", async () => {
    const tryStart = (nonce) => coin.connect(driver).startCharging(order({ nonce }), "0x");
    await coin.connect(driver).cancelNonce(261);
    await coin.connect(otherDriver).cancelNonce(260);
    await expectRefusal(tryStart(261n), "NonceUsed");
    for (const nonce of [5n, 260n, 262n, 517n]) await expect(tryStart(nonce)).to.emit(coin, "SessionStarted");
  });

  it("voids a nonce at either edge of any word", async () => {
    for (const nonce of [2n ** 64n - 1n, 2n ** 64n - 256n, 512n, 511n, 256n, 255n, 0n]) {
      await coin.connect(otherDriver).cancelNonce(nonce);
      const request = order({ driver: otherDriver.address, nonce });
      await expectRefusal(coin.connect(otherDriver).startCharging(request, "0x"), "NonceUsed");
    }
  });

  it("does not touch a session that has started", async () => {
    const request = await start();
    await coin.connect(driver).cancelNonce(request.nonce);
    expect((await billOf(stop(request, minutes(10)))).cost).to.equal(chg(10));
  });
});
