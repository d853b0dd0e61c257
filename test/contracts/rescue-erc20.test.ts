import { expect } from "chai";
import { ethers, owner, stranger } from "./support/chain.ts";
import { coin, describeCoin, ESCROW } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";

describeCoin("rescueERC20", () => {
  it("sends on all of another token, paused or not", async () => {
    const token = await ethers.deployContract("Stablecoin");
    await token.transfer(ESCROW, 123);
    await coin.connect(owner).pause();
    await expectEvents(
      coin.connect(owner).rescueERC20(token, stranger),
      ["TokenRescued", token.target, stranger.address, 123],
      ["Transfer", ESCROW, stranger.address, 123],
    );
    expect(await token.balanceOf(stranger)).to.equal(123);
  });

  it("refuses CHG", () => expectError(coin.connect(owner).rescueERC20(ESCROW, owner), "CannotRescueChargeCoin"));
});
