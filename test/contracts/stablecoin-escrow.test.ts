import { expect } from "chai";
import { type Contract, parseUnits } from "ethers";
import { at, DAY, driver, ethers, HOUR, NOON, oracle, owner, registrar, stationOwner } from "./support/chain.ts";
import { describeCoin, expectSolvent, RATED_POWER_W, STATION } from "./support/coin.ts";
import { billOf, eventsOf, expectError, Refusal } from "./support/outcomes.ts";
import {
  DEPLOYMENT,
  depositReport,
  idOf,
  order,
  report,
  signOrder,
  tariff,
  topUp,
  usage,
  withdrawal,
} from "./support/requests.ts";

describeCoin("ChargingEscrow on a stablecoin with 6 decimals", () => {
  const usd = (amount) => parseUnits(String(amount), 6);
  const request = order({ tariffId: 1, prepayment: usd(20) });
  const used = usage({ energyWh: 12_345, chargingSeconds: 1800 });
  let token: Contract;
  let escrow: Contract;

  beforeEach(async () => {
    token = await ethers.deployContract("Stablecoin");
    escrow = await ethers.deployContract("StablecoinEscrow", [token, owner]);
    await escrow.connect(owner).setOracle(oracle);
    await escrow.connect(owner).setRegistrar(registrar);
    await escrow.createTariff(tariff({ startFee: usd(0.5), perKwh: usd(0.39) }));
    await escrow.connect(registrar).admitStation(STATION, stationOwner, RATED_POWER_W, 1);
    await token.approve(escrow, usd(10));
    await escrow.fundRewardPool(usd(10));
    await token.transfer(driver, usd(100));
    await token.connect(driver).approve(escrow, usd(50));
  });
  afterEach(() => expectSolvent(escrow, token));

  it("takes a signed prepayment, settles, refunds and pays claims", async () => {
    await escrow.startCharging(request, await signOrder(request, driver, { ...DEPLOYMENT, contract: escrow.target }));
    expect(await token.balanceOf(escrow)).to.equal(usd(30));
    await at(NOON + HOUR);
    const bill = await billOf(escrow.connect(oracle).stopCharging(report(request, used)));
    expect(Object.values(bill)).to.deep.equal([5.31455, 14.68545, 0, 0.106291, 0.159436].map(usd));
    await escrow.claim(driver);
    await escrow.claim(stationOwner);
    expect(await token.balanceOf(driver)).to.equal(usd(94.791741));
    expect(await token.balanceOf(stationOwner)).to.equal(usd(5.473986));
  });

  it("skips an order that the token refuses, and returns an expired one", async () => {
    const unapproved = { ...request, prepayment: usd(50) + 1n, nonce: 6n };
    const batch = escrow
      .connect(driver)
      .startChargingBatch([unapproved, request].map((each) => ({ order: each, signature: "0x" })));
    expect((await eventsOf(batch))[0]).to.deep.equal(["StartSkipped", idOf(unapproved), Refusal.InsufficientFunds]);
    expect(await token.balanceOf(driver)).to.equal(usd(80));
    await at(NOON + 3 * DAY);
    await escrow.reclaim(idOf(request));
    expect(await token.balanceOf(driver)).to.equal(usd(100));
  });

  it("keeps a deposit, under a reward budget in the token's own units", async () => {
    await escrow.connect(driver).topUpDeposit(topUp({ amount: usd(50), sessionCap: usd(30), dailyCap: usd(30) }), "0x");
    await at(NOON + HOUR);
    const session = depositReport({ startedAt: NOON, usage: usage({ energyWh: 100_000 }) });
    const bill = await billOf(escrow.connect(oracle).settleDepositBatch([session]));
    expect(Object.values(bill)).to.deep.equal([30, 0, 9.5, 0.6, 0.4].map(usd));
    await escrow.connect(driver).requestWithdrawal(withdrawal(), "0x");
    await escrow.connect(oracle).completeWithdrawal(driver);
    expect(await token.balanceOf(driver)).to.equal(usd(70));
    await expectError(escrow.connect(owner).setDailyRewardBudget(usd(6)), "DailyRewardBudgetTooHigh", usd(6), usd(5));
  });
});
