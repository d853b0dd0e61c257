import { expect } from "chai";
import { at, DAY, driver, HOUR, NOON, stranger } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW } from "./support/coin.ts";
import { expectError, expectEvents, Refusal } from "./support/outcomes.ts";
import { idOf, minutes, order, start, stop, usage } from "./support/requests.ts";

describeCoin("reclaim", () => {
  const expiry = NOON + HOUR;
  const sessionId = idOf(order());

  it("is refused a second before the expiry, even to the driver", async () => {
    await start({ expiry });
    await at(expiry - 1);
    await expectError(coin.connect(driver).reclaim(sessionId), "SessionNotExpired", sessionId, expiry);
  });

  for (const [title, seconds] of [
    ["at the expiry", expiry],
    ["after 32 bits of time have run out", 2 ** 33],
  ]) {
    it(`lets anyone return the whole prepayment to the driver ${title}, once`, async () => {
      await start({ expiry });
      await at(seconds);
      await expectEvents(
        coin.connect(stranger).reclaim(sessionId),
        ["SessionReclaimed", sessionId, driver.address, chg(100)],
        ["Transfer", ESCROW, driver.address, chg(100)],
      );
      expect(await coin.balanceOf(driver)).to.equal(chg(1000));
      expect(await coin.getSession(sessionId)).to.deep.equal([0, 0, 0, 0]);
      await expectError(coin.reclaim(sessionId), "SessionNotOpen", sessionId);
      await expectError(stop(order(), usage(), seconds + 100), "SettlementRefused", sessionId, Refusal.SessionNotOpen);
    });
  }

  it("is refused for a session that was never opened", () =>
    expectError(coin.reclaim(sessionId), "SessionNotOpen", sessionId));

  it("is refused for a session that was settled", async () => {
    await stop(await start(), minutes(1));
    await at(NOON + 7 * DAY);
    await expectError(coin.reclaim(sessionId), "SessionNotOpen", sessionId);
  });
});
