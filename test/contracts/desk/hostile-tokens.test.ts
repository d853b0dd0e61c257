import { expect } from "chai";
import { MaxUint256 } from "ethers";
import { driver, ethers, owner, stationOwner, treasury } from "../support/chain.ts";
import { chg, coin } from "../support/coin.ts";
import {
  deployDesk,
  describeDesk,
  desk,
  dollar,
  expectDeskError,
  FIRST_BACKING,
  holdingsOf,
  openDesk,
  operator,
  signCashOut,
  signPurchase,
  usd,
} from "../support/desk.ts";

describeDesk("the desk while a token is paused or an account is blocked", () => {
  const [isPaused, isBlocked] = [/Pausable: paused/, /account is blacklisted/];
  const OBSTACLES = {
    "a paused stablecoin": [() => dollar.pause(), () => dollar.unpause(), isPaused],
    "a blocked wallet": [() => dollar.blacklist(driver), () => dollar.unBlacklist(driver), isBlocked],
    "a blocked desk": [() => dollar.blacklist(desk), () => dollar.unBlacklist(desk), isBlocked],
    "paused CHG": [() => coin.connect(owner).pause(), () => coin.connect(owner).unpause()],
  };

  for (const [name, [begin, end, reason]] of Object.entries(OBSTACLES)) {
    it(`${name} says so, takes nothing, and leaves both signatures good for afterwards`, async () => {
      const [purchase, permit] = [await signPurchase(driver, usd(10)), await signCashOut(driver, chg(100))];
      const calls = [() => desk.buyWithAuthorization(...purchase), () => desk.cashOutWithPermit(permit)];
      await begin();
      for (const call of calls) {
        const reverted = expect(call()).to.be;
        await (reason ? reverted.revertedWith(reason) : reverted.revertedWithCustomError(coin, "EnforcedPause"));
      }
      await end();
      for (const call of calls) await call();
      expect(await holdingsOf(driver)).to.deep.equal([chg(1000), usd(100)]);
    });
  }

  it("a blocked wallet can pass its CHG on, and a blocked operator stops nobody and keeps its fees", async () => {
    for (const account of [driver, operator]) await dollar.blacklist(account);
    await coin.connect(driver).transfer(stationOwner, chg(100));
    await desk.cashOutWithPermit(await signCashOut(stationOwner, chg(100)));
    await desk.connect(operator).collectFees(stationOwner);
    expect(await dollar.balanceOf(stationOwner)).to.equal(usd(10));
  });
});

describeDesk(
  "the desk on a stablecoin that misbehaves",
  () => {
    async function onHostileToken() {
      const token = await ethers.deployContract("HostileStablecoin");
      return { token, its: await deployDesk({ stablecoin: token, to: treasury }) };
    }

    it("neither opens nor sells for less than it was to receive", async () => {
      const { token, its } = await onHostileToken();
      await token.setFee(1);
      await expectDeskError(openDesk(its, token), "WrongAmountReceived", FIRST_BACKING, FIRST_BACKING - 1n);
      await token.setFee(0);
      await openDesk(its, token);
      await its.buyWithAuthorization(...(await signPurchase(treasury, 50)));
      await token.setFee(1);
      await expectDeskError(its.buy(50), "WrongAmountReceived", 50, 49);
      await expectDeskError(
        its.buyWithAuthorization(...(await signPurchase(treasury, 50))),
        "WrongAmountReceived",
        50,
        49,
      );
    });

    it("is never entered again during a transfer", async () => {
      const { token, its } = await onHostileToken();
      const reenter = its.interface.encodeFunctionData("buy", [1]);
      await token.setCall(its, reenter);
      await expectDeskError(openDesk(its, token), "ReentrancyGuardReentrantCall");
      await token.setCall(ethers.ZeroAddress, "0x");
      await openDesk(its, token);
      await its.buy(usd(1));
      await coin.approve(its, MaxUint256);
      await token.setCall(its, reenter);
      for (const call of [
        () => its.buy(1),
        async () => its.buyWithAuthorization(...(await signPurchase(treasury, 1))),
        () => its.cashOut(chg(1)),
        async () => its.cashOutWithPermit(await signCashOut(treasury, chg(1), { spender: its.target })),
        () => its.collectFees(treasury),
      ])
        await expectDeskError(call(), "ReentrancyGuardReentrantCall");
    });
  },
  { isOpen: false },
);
