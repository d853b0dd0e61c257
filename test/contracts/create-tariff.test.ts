import { expect } from "chai";
import { stranger } from "./support/chain.ts";
import { coin, describeCoin } from "./support/coin.ts";
import { expectError, expectEvents } from "./support/outcomes.ts";
import { tariff, usage } from "./support/requests.ts";

describeCoin("createTariff", () => {
  const full = {
    startFee: 1n,
    perKwh: 2n,
    perMinute: 3n,
    offPeakPerKwh: 4n,
    idlePerMinute: 5n,
    idleGraceSeconds: 6,
    offPeakStartMinute: 1320,
    offPeakEndMinute: 360,
    timeZone: "Europe/Zurich",
  };

  it("stores anyone's tariff under the next id", async () => {
    expect(await coin.createTariff.staticCall(full)).to.equal(3);
    await expectEvents(coin.connect(stranger).createTariff(full), ["TariffCreated", 3, Object.values(full)]);
    await coin.createTariff(tariff({ perKwh: 9n }));
    expect((await coin.getTariff(3)).toObject()).to.deep.equal(full);
    expect((await coin.getTariff(4)).toObject()).to.deep.equal(tariff({ perKwh: 9n }));
  });

  it("takes a window up to the day's last minute", async () => {
    await coin.createTariff(tariff({ offPeakStartMinute: 1439, offPeakEndMinute: 1439 }));
    expect((await coin.getTariff(3)).toObject()).to.include({ offPeakStartMinute: 1439n, offPeakEndMinute: 1439n });
    for (const [offPeakStartMinute, offPeakEndMinute] of [
      [1440, 0],
      [0, 1440],
      [1441, 0],
      [0, 1441],
    ]) {
      const refused = coin.createTariff(tariff({ offPeakStartMinute, offPeakEndMinute }));
      await expectError(refused, "InvalidOffPeakWindow", offPeakStartMinute, offPeakEndMinute);
    }
  });

  it("takes a time zone of up to 64 bytes", async () => {
    await coin.createTariff(tariff({ timeZone: "z".repeat(64) }));
    expect((await coin.getTariff(3)).timeZone).to.equal("z".repeat(64));
    await expectError(coin.createTariff(tariff({ timeZone: `${"z".repeat(63)}ü` })), "TimeZoneTooLong", 65);
  });

  it("knows no tariff 0, and none past the last", async () => {
    for (const tariffId of [0, 3]) {
      await expectError(coin.getTariff(tariffId), "UnknownTariff", tariffId);
      await expectError(coin.calculateEstimatedCost(tariffId, usage()), "UnknownTariff", tariffId);
    }
  });
});
