import { readFileSync } from "node:fs";
import { expect } from "chai";
import { id } from "ethers";
import * as fc from "fast-check";
import { depositSessionKey, prepaidSessionKey, readSessionKey, stationKey } from "../../backend/contract/ids.ts";
import {
  DEFAULT_LIFETIME_SECONDS,
  MAX_LIFETIME_SECONDS,
  NOTICE_SECONDS,
  plausibleUsage,
} from "../../backend/contract/limits.ts";
import { refusalOf } from "../../backend/contract/refusals.ts";
import { orderTypedData, topUpTypedData, withdrawalTypedData } from "../../backend/contract/typed-data.ts";
import { PRESETS } from "../../backend/domain/pricing/tariff.ts";
import { at, driver, NOON, registrar } from "./support/chain.ts";
import { coin, describeCoin, STATION } from "./support/coin.ts";
import { eventsOf, expectRefusal, outcomesOf } from "./support/outcomes.ts";
import { DEPLOYMENT, depositReport, idOf, order, settleDeposits, start, withdrawal } from "./support/requests.ts";

describeCoin("the backend's copies of the contract's facts", () => {
  it("list the refusals in the enum's order", () => {
    const source = readFileSync(new URL("../../contracts/interfaces/ISignedRequests.sol", import.meta.url), "utf8");
    const names = /enum Refusal \{([^}]*)\}/
      .exec(source)[1]
      .replace(/\/\/.*/g, "")
      .match(/\w+/g);
    expect(names.map((_, code) => refusalOf(code))).to.deep.equal(names);
    expect(() => refusalOf(names.length)).to.throw(RangeError);
  });

  it("hold the presets", async () => {
    for (const preset of Object.values(PRESETS)) {
      expect((await coin.getTariff(preset.id)).toObject()).to.deep.equal(preset.tariff);
    }
  });

  it("describe each signed struct and the domain", async () => {
    const { name, version, chainId, verifyingContract } = await coin.eip712Domain();
    for (const [method, typedData] of [
      ["startCharging", orderTypedData],
      ["topUpDeposit", topUpTypedData],
      ["requestWithdrawal", withdrawalTypedData],
    ]) {
      const { domain, types, primaryType } = typedData(DEPLOYMENT, {});
      const fields = coin.interface.getFunction(method).inputs[0].components;
      expect(types[primaryType]).to.deep.equal(fields.map((field) => ({ name: field.name, type: field.type })));
      expect(domain).to.deep.equal({ name, version, chainId, verifyingContract });
    }
  });

  it("build and read the ids", async () => {
    expect(stationKey("Zürich-1")).to.equal(id("Zürich-1"));
    for (const [index, number] of [0n, 258n, 2n ** 64n - 1n].entries()) {
      const prepaid = await coin.connect(driver).startCharging.staticCall(order({ nonce: number }), "0x");
      const [[, fromDeposit]] = await eventsOf(settleDeposits(NOON + index, depositReport({ number })));
      expect(prepaidSessionKey(driver.address, number)).to.equal(prepaid);
      expect(depositSessionKey(driver.address, number)).to.equal(fromDeposit);
      expect(readSessionKey(prepaid)).to.deep.equal({ driver: driver.address, isDeposit: false, number });
      expect(readSessionKey(fromDeposit)).to.deep.equal({ driver: driver.address, isDeposit: true, number });
    }
  });

  it("hold the lifetimes and the notice", async () => {
    expect((await coin.getSession(idOf(await start()))).expiry).to.equal(NOON + DEFAULT_LIFETIME_SECONDS);
    await start({ nonce: 6n, expiry: NOON + 1 + MAX_LIFETIME_SECONDS }, NOON + 1);
    await expectRefusal(start({ nonce: 7n, expiry: NOON + 3 + MAX_LIFETIME_SECONDS }, NOON + 2), "InvalidExpiry");
    await at(NOON + 3);
    await coin.connect(driver).requestWithdrawal(withdrawal(), "0x");
    expect((await coin.getDeposit(driver)).pending.readyAt).to.equal(NOON + 3 + NOTICE_SECONDS);
  });

  it("trim usage to exactly the most that the contract accepts", async () => {
    const MAX = 2 ** 32 - 1;
    const cases = fc.tuple(
      fc.nat(NOTICE_SECONDS - 1),
      fc.integer({ min: 1, max: 2 ** 24 - 1 }),
      fc.nat(2 * NOTICE_SECONDS),
    );
    let index = 0;
    const agrees = fc.asyncProperty(cases, async ([elapsedSeconds, ratedPowerW, chargingSeconds]) => {
      index++;
      const now = NOON + 10 * index;
      const most = plausibleUsage(
        { energyWh: MAX, offPeakWh: MAX, chargingSeconds, idleSeconds: MAX },
        elapsedSeconds,
        ratedPowerW,
      );
      const session = (used) => depositReport({ number: BigInt(index), startedAt: now - elapsedSeconds, usage: used });
      const oneMore = Object.keys(most).map((field) => session({ ...most, [field]: most[field] + 1 }));
      await coin.connect(registrar).setStationRatedPower(STATION, ratedPowerW);
      expect(await outcomesOf(settleDeposits(now, ...oneMore, session(most)))).to.deep.equal([
        "TooMuchEnergy",
        "OffPeakExceedsEnergy",
        "TooMuchTime",
        "TooMuchTime",
        "SessionSettled",
      ]);
    });
    await fc.assert(agrees, {
      seed: 1878,
      numRuns: 20,
      examples: [[[0, 1, 0]], [[NOTICE_SECONDS - 1, 2 ** 24 - 1, MAX]]],
    });
  });
});
