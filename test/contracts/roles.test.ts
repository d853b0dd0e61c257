import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { at, DAY, driver, NOON, oracle, owner, registrar, stationOwner, stranger } from "./support/chain.ts";
import { chg, coin, describeCoin, FAST, STATION, UNKNOWN_STATION } from "./support/coin.ts";
import { billOf, expectError, expectEvents } from "./support/outcomes.ts";
import { deposit, idOf, minutes, order, report, start, stop, usage, withdrawal } from "./support/requests.ts";

describeCoin("roles", () => {
  const asOwner = coin.connect(owner);
  const holders = [owner, registrar, oracle];

  for (const [holder, error, calls] of [
    [
      owner,
      "OwnableUnauthorizedAccount",
      {
        setOracle: [driver],
        setRegistrar: [driver],
        setRewardRates: [1, 1],
        setDailyRewardBudget: [1],
        pause: [],
        unpause: [],
        rescueERC20: [driver, driver],
        transferOwnership: [driver],
        renounceOwnership: [],
      },
    ],
    [
      registrar,
      "NotRegistrar",
      {
        admitStation: [UNKNOWN_STATION, driver, 1, FAST],
        setStationRatedPower: [STATION, 1],
        setStationSuspended: [STATION, true],
      },
    ],
    [
      oracle,
      "NotOracle",
      { stopCharging: [report(order(), usage())], stopChargingBatch: [[]], settleDepositBatch: [[]] },
    ],
  ]) {
    for (const [name, values] of Object.entries(calls)) {
      it(`refuses ${name} to every other role with ${error}`, async () => {
        for (const caller of [...holders, stationOwner, driver].filter((each) => each !== holder)) {
          await expectError(coin.connect(caller)[name](...values), error, caller.address);
        }
      });
    }
  }

  it("gives no address two roles", async () => {
    for (const holder of holders) {
      await expectError(asOwner.setOracle(holder), "RoleAlreadyHeld", holder.address);
      await expectError(asOwner.setRegistrar(holder), "RoleAlreadyHeld", holder.address);
      await asOwner.transferOwnership(holder);
      await expectError(coin.connect(holder).acceptOwnership(), "RoleAlreadyHeld", holder.address);
    }
  });

  it("hands open sessions to a new oracle, and takes them from the old one", async () => {
    const request = await start();
    await expectEvents(asOwner.setOracle(stranger), ["OracleSet", stranger.address]);
    expect(await coin.oracle()).to.equal(stranger.address);
    await expectError(stop(request, minutes(1)), "NotOracle", oracle.address);
    expect((await billOf(coin.connect(stranger).stopCharging(report(request, minutes(1))))).cost).to.equal(chg(1));
  });

  it("replaces the registrar", async () => {
    await expectEvents(asOwner.setRegistrar(stranger), ["RegistrarSet", stranger.address]);
    expect(await coin.registrar()).to.equal(stranger.address);
    await expectError(coin.connect(registrar).setStationSuspended(STATION, true), "NotRegistrar", registrar.address);
    await expect(coin.connect(stranger).setStationSuspended(STATION, true)).to.emit(coin, "StationTermsSet");
  });

  it("changes owner in two steps", async () => {
    await expectEvents(asOwner.transferOwnership(stranger), [
      "OwnershipTransferStarted",
      owner.address,
      stranger.address,
    ]);
    expect([await coin.owner(), await coin.pendingOwner()]).to.deep.equal([owner.address, stranger.address]);
    await expectError(coin.connect(driver).acceptOwnership(), "OwnableUnauthorizedAccount", driver.address);
    await expectEvents(coin.connect(stranger).acceptOwnership(), [
      "OwnershipTransferred",
      owner.address,
      stranger.address,
    ]);
    expect([await coin.owner(), await coin.pendingOwner()]).to.deep.equal([stranger.address, ZeroAddress]);
    await expectError(asOwner.pause(), "OwnableUnauthorizedAccount", owner.address);
  });

  it("lets a driver get everything out after every role is gone", async () => {
    await deposit();
    const request = await start();
    await asOwner.setOracle(ZeroAddress);
    await asOwner.setRegistrar(ZeroAddress);
    await expectEvents(asOwner.renounceOwnership(), ["OwnershipTransferred", owner.address, ZeroAddress]);
    expect([await coin.owner(), await coin.oracle(), await coin.registrar()]).to.deep.equal(Array(3).fill(ZeroAddress));

    await coin.connect(driver).requestWithdrawal(withdrawal({ amount: chg(200) }), "0x");
    await at(NOON + 4 * DAY);
    await coin.connect(driver).completeWithdrawal(driver);
    await coin.connect(driver).reclaim(idOf(request));
    expect(await coin.balanceOf(driver)).to.equal(chg(1000));
  });
});
