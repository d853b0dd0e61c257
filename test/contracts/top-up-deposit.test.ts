import { expect } from "chai";
import { at, driver, HOUR, NOON, stranger } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";
import { deposit, depositReport, settleDeposits, signTopUp, topUp, withdrawal } from "./support/requests.ts";

describeCoin("topUpDeposit", () => {
  const toppedUp = [
    ["DepositToppedUp", driver.address, chg(200), chg(30), chg(50)],
    ["Transfer", driver.address, ESCROW, chg(200)],
  ];
  const expectDeposit = async (...amounts) =>
    expect(await coin.getDeposit(driver)).to.deep.equal([...amounts.map(chg), [0, 0, 0, 0]]);

  it("takes the amount and sets the caps when the driver calls", async () => {
    await expectDeposit(0, 0, 0, 0);
    await expectEvents(deposit(), ...toppedUp);
    await expectDeposit(200, 30, 50, 0);
    expect(await coin.balanceOf(driver)).to.equal(chg(800));
  });

  it("does the same for a relayed signature", async () => {
    await expectEvents(coin.connect(stranger).topUpDeposit(topUp(), await signTopUp(topUp())), ...toppedUp);
    await expectDeposit(200, 30, 50, 0);
  });

  it("adds to a deposit under the same caps, and raises the caps with no amount", async () => {
    await deposit();
    await deposit({ amount: chg(800), nonce: 1n });
    await expectDeposit(1000, 30, 50, 0);
    await deposit({ amount: 0n, sessionCap: chg(31), dailyCap: chg(51), nonce: 2n });
    await expectDeposit(1000, 31, 51, 0);
  });

  for (const lower of [{ sessionCap: chg(30) - 1n }, { dailyCap: chg(50) - 1n }]) {
    it(`cannot lower the ${Object.keys(lower)} while a deposit is held`, async () => {
      await deposit({ amount: 1n });
      await expectError(deposit({ ...lower, nonce: 1n }), "CapLoweredWithoutNotice", chg(30), chg(50));
    });
  }

  it("lowers the caps of an empty deposit", async () => {
    await deposit({ amount: 0n });
    await deposit({ sessionCap: chg(1), dailyCap: chg(2), nonce: 1n });
    await expectDeposit(200, 1, 2, 0);
  });

  it("leaves the day's spending, the rewards and a notice as they are", async () => {
    await deposit();
    await settleDeposits(NOON, depositReport());
    await at(NOON + 1);
    await coin.connect(driver).requestWithdrawal(withdrawal(), "0x");
    await deposit({ nonce: 1n });
    const pending = [chg(80), chg(30), chg(50), NOON + 1 + 72 * HOUR];
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(390), chg(30), chg(50), chg(10), pending]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(0.2)]);
  });

  it("refuses more than the driver holds", () =>
    expectError(deposit({ amount: chg(1000) + 1n }), "InsufficientFunds", driver.address, chg(1000) + 1n));

  it("holds up to 80 bits, and refuses a unit more", async () => {
    await coin.transfer(driver, 2n ** 80n);
    await deposit({ amount: 2n ** 80n - 1n });
    expect((await coin.getDeposit(driver)).balance).to.equal(2n ** 80n - 1n);
    await expectError(deposit({ amount: 1n, nonce: 1n }), "SafeCastOverflowedUintDowncast", 80, 2n ** 80n);
  });
});
