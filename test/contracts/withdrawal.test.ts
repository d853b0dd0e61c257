import { expect } from "chai";
import { at, driver, HOUR, NOON, oracle, owner, stranger } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW } from "./support/coin.ts";
import { billOf, expectError, expectEvents, expectRefusal } from "./support/outcomes.ts";
import { deposit, depositReport, settleDeposits, signWithdrawal, withdrawal } from "./support/requests.ts";

describeCoin("requestWithdrawal and completeWithdrawal", () => {
  const readyAt = NOON + 72 * HOUR;
  const request = withdrawal({ sessionCap: chg(3), dailyCap: chg(5) });
  const pending = [chg(80), chg(3), chg(5), readyAt];
  const giveNotice = async (changes, seconds = NOON) => {
    await at(seconds);
    return coin.connect(driver).requestWithdrawal({ ...request, ...changes }, "0x");
  };
  const expectPaid = async (transaction, amount) => {
    await expectEvents(
      transaction,
      ["DepositWithdrawn", driver.address, chg(amount), chg(3), chg(5)],
      ["Transfer", ESCROW, driver.address, chg(amount)],
    );
    expect(await coin.balanceOf(driver)).to.equal(chg(800 + amount));
  };
  const expectLeft = async (amount) =>
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(amount), chg(3), chg(5), 0, [0, 0, 0, 0]]);

  beforeEach(() => deposit());

  it("only gives notice when the driver calls: the money and the caps stay", async () => {
    await expectEvents(giveNotice(), ["WithdrawalRequested", driver.address, pending]);
    expect(await coin.getDeposit(driver)).to.deep.equal([chg(200), chg(30), chg(50), 0, pending]);
  });

  it("only gives notice when anyone but the oracle relays the signature", async () => {
    const signature = await signWithdrawal(request);
    await at(NOON);
    await expectEvents(coin.connect(owner).requestWithdrawal(request, signature), [
      "WithdrawalRequested",
      driver.address,
      pending,
    ]);
  });

  it("pays at once when the oracle relays the signature, in place of an earlier notice", async () => {
    await giveNotice({ amount: 1n, nonce: 1n });
    await expectPaid(coin.connect(oracle).requestWithdrawal(request, await signWithdrawal(request)), 80);
    await expectLeft(120);
  });

  it("gives the oracle no withdrawal that the driver did not ask for", async () => {
    await expectRefusal(coin.connect(oracle).requestWithdrawal(request, "0x"), "BadSignature");
    await expectError(coin.connect(oracle).completeWithdrawal(driver), "NoPendingWithdrawal", driver.address);
  });

  it("does not complete a second before the notice is over", async () => {
    await giveNotice();
    await at(readyAt - 1);
    await expectError(coin.connect(driver).completeWithdrawal(driver), "NoticeNotOver", driver.address, readyAt);
  });

  for (const [title, caller, seconds] of [
    ["anyone when the notice is over", stranger, readyAt],
    ["anyone long after", stranger, 2 ** 33],
    ["the oracle during the notice", oracle, NOON + 1],
  ]) {
    it(`is completed by ${title}, once`, async () => {
      await giveNotice();
      await at(seconds);
      await expectPaid(coin.connect(caller).completeWithdrawal(driver), 80);
      await expectLeft(120);
      await expectError(coin.connect(caller).completeWithdrawal(driver), "NoPendingWithdrawal", driver.address);
    });
  }

  it("starts the notice again with each request", async () => {
    await giveNotice();
    await giveNotice({ amount: chg(9), nonce: 1n }, NOON + HOUR);
    await at(readyAt);
    await expectError(coin.completeWithdrawal(driver), "NoticeNotOver", driver.address, readyAt + HOUR);
    await at(readyAt + HOUR);
    await expectPaid(coin.completeWithdrawal(driver), 9);
  });

  it("lowers the caps with no amount", async () => {
    await giveNotice({ amount: 0n });
    await expectPaid(coin.connect(oracle).completeWithdrawal(driver), 0);
    await expectLeft(200);
  });

  it("cannot outrun a session that had begun, and then pays what is left", async () => {
    await giveNotice({ amount: 2n ** 80n - 1n });
    expect((await billOf(settleDeposits(readyAt - 1, depositReport({ startedAt: NOON })))).cost).to.equal(chg(10));
    await at(readyAt);
    await expectPaid(coin.completeWithdrawal(driver), 190);
    expect(await coin.getDeposit(driver)).to.deep.equal([0, chg(3), chg(5), chg(10), [0, 0, 0, 0]]);
    expect(await coin.claimable(driver)).to.deep.equal([0, chg(0.2)]);
  });
});
