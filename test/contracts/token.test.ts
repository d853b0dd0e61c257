import { expect } from "chai";
import { Signature, ZeroAddress } from "ethers";
import { at, driver, ethers, NOON, owner, stranger, treasury } from "./support/chain.ts";
import { chg, coin, describeCoin, ESCROW } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";
import { DEPLOYMENT } from "./support/requests.ts";

describeCoin("the token", () => {
  it("is born with its whole supply at the recipient, an owner, and no other role", async () => {
    const fresh = await ethers.deployContract("ChargeCoin", [stranger, owner]);
    const preset = (perMinute) => [0, 0, chg(perMinute), 0, chg(perMinute), 0, 0, 0, ""];
    await expectEvents(
      fresh.deploymentTransaction(),
      ["OwnershipTransferred", ZeroAddress, owner.address],
      ["DailyRewardBudgetSet", chg(10_000)],
      ["RewardRatesSet", 200, 300],
      ["Transfer", ZeroAddress, stranger.address, chg(1_000_000_000)],
      ["TariffCreated", 1, preset(3)],
      ["TariffCreated", 2, preset(1)],
    );
    expect([await fresh.name(), await fresh.symbol(), await fresh.decimals()]).to.deep.equal([
      "Charge Coin",
      "CHG",
      18,
    ]);
    expect(await fresh.totalSupply()).to.equal(chg(1_000_000_000));
    expect([await fresh.oracle(), await fresh.registrar(), await fresh.paused()]).to.deep.equal([
      ZeroAddress,
      ZeroAddress,
      false,
    ]);
    expect(await fresh.getRewardPool()).to.deep.equal([0, 0, chg(10_000), 200, 300]);
  });

  it("needs a recipient and an owner", async () => {
    await expectError(ethers.deployContract("ChargeCoin", [ZeroAddress, owner]), "ERC20InvalidReceiver", ZeroAddress);
    await expectError(ethers.deployContract("ChargeCoin", [owner, ZeroAddress]), "OwnableInvalidOwner", ZeroAddress);
  });

  it("transfers up to a holder's balance, and never burns", async () => {
    const asDriver = coin.connect(driver);
    await expectError(asDriver.transfer(ZeroAddress, 1), "ERC20InvalidReceiver", ZeroAddress);
    await expectEvents(asDriver.transfer(stranger, chg(1000)), [
      "Transfer",
      driver.address,
      stranger.address,
      chg(1000),
    ]);
    expect([await coin.balanceOf(driver), await coin.balanceOf(stranger)]).to.deep.equal([0, chg(1000)]);
    await expectError(asDriver.transfer(stranger, 1), "ERC20InsufficientBalance", driver.address, 0, 1);
  });

  it("refuses a plain transfer to the contract, and any out of it", async () => {
    await coin.approve(stranger, 1);
    await expectError(coin.transfer(ESCROW, 1), "PlainTransferToEscrow");
    await expectError(coin.connect(stranger).transferFrom(treasury, ESCROW, 1), "PlainTransferToEscrow");
    await expectError(
      coin.connect(owner).transferFrom(ESCROW, owner, 1),
      "ERC20InsufficientAllowance",
      owner.address,
      0,
      1,
    );
  });

  it("refuses ETH", async () => {
    await expect(treasury.sendTransaction({ to: ESCROW, value: 1 })).to.be.revertedWithoutReason(ethers);
  });

  it("honours a permit once and until its deadline, apart from the requests' nonces", async () => {
    const fields = { owner: "address", spender: "address", value: "uint256", nonce: "uint256", deadline: "uint256" };
    const { v, r, s } = Signature.from(
      await driver.signTypedData(
        { name: "Charge Coin", version: "1", chainId: DEPLOYMENT.chainId, verifyingContract: ESCROW },
        { Permit: Object.entries(fields).map(([name, type]) => ({ name, type })) },
        { owner: driver.address, spender: stranger.address, value: 9, nonce: 0, deadline: NOON },
      ),
    );
    const permit = () => coin.permit(driver, stranger, 9, NOON, v, r, s);
    await expectEvents(permit(), ["Approval", driver.address, stranger.address, 9]);
    await coin.connect(stranger).transferFrom(driver, stranger, 4);
    expect([
      await coin.allowance(driver, stranger),
      await coin.nonces(driver),
      await coin.usedNonces(driver, 0),
    ]).to.deep.equal([5, 1, 0]);
    await expect(permit()).to.be.revertedWithCustomError(coin, "ERC2612InvalidSigner");
    await at(NOON + 1);
    await expectError(permit(), "ERC2612ExpiredSignature", NOON);
  });
});
