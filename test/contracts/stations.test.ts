import { expect } from "chai";
import { id, ZeroAddress } from "ethers";
import {
  at,
  DAY,
  driver,
  HOUR,
  NOON,
  oracle,
  otherOwner,
  owner,
  registrar,
  stationOwner,
  stranger,
} from "./support/chain.ts";
import {
  chg,
  coin,
  describeCoin,
  ESCROW,
  FAST,
  NORMAL,
  OTHER_STATION,
  RATED_POWER_W,
  STATION,
} from "./support/coin.ts";
import { billOf, expectError, expectEvents, expectRefusal, Refusal } from "./support/outcomes.ts";
import { idOf, minutes, order, report, start, stop, usage } from "./support/requests.ts";

describeCoin("stations", () => {
  const NEW = id("new station");
  const asRegistrar = coin.connect(registrar);
  const asOwner = coin.connect(stationOwner);
  const expectStation = async (changes, stationId = STATION) =>
    expect((await coin.getStation(stationId)).toObject()).to.deep.equal({
      owner: stationOwner.address,
      pendingOwner: ZeroAddress,
      tariffId: NORMAL,
      ratedPowerW: RATED_POWER_W,
      active: true,
      suspended: false,
      ...changes,
    });

  it("are admitted by the registrar, and open at once", async () => {
    expect(await coin.getStation(NEW)).to.deep.equal([ZeroAddress, ZeroAddress, 0, 0, false, false]);
    await expectEvents(
      asRegistrar.admitStation(NEW, stationOwner, 1, FAST),
      ["StationAdmitted", NEW, stationOwner.address, 1],
      ["StationTermsSet", NEW, FAST, true, false],
    );
    await expectStation({ tariffId: FAST, ratedPowerW: 1 }, NEW);
    const request = await start({ stationId: NEW, tariffId: FAST });
    for (const stationId of [STATION, OTHER_STATION]) {
      const misplaced = coin.connect(oracle).stopCharging({ ...report(request, usage()), stationId });
      await expectError(misplaced, "SettlementRefused", idOf(request), Refusal.WrongStation);
    }
    expect((await billOf(stop(request, minutes(1)))).cost).to.equal(chg(3));
  });

  it("are not admitted twice, or with no owner, power or tariff", async () => {
    await expectError(asRegistrar.admitStation(STATION, stranger, 1, FAST), "StationAlreadyAdmitted", STATION);
    await expectError(asRegistrar.admitStation(NEW, ZeroAddress, 1, FAST), "InvalidStationOwner", ZeroAddress);
    await expectError(asRegistrar.admitStation(NEW, ESCROW, 1, FAST), "InvalidStationOwner", ESCROW);
    await expectError(asRegistrar.admitStation(NEW, stranger, 0, FAST), "ZeroRatedPower");
    await expectError(asRegistrar.admitStation(NEW, stranger, 1, 0), "UnknownTariff", 0);
    await expectError(asRegistrar.admitStation(NEW, stranger, 1, 3), "UnknownTariff", 3);
  });

  it("have their rated power corrected, which bounds an open session too", async () => {
    const request = await start();
    await expectEvents(asRegistrar.setStationRatedPower(STATION, 1000), ["StationRatedPowerSet", STATION, 1000]);
    await expectStation({ ratedPowerW: 1000 });
    const tooMuch = stop(request, usage({ energyWh: 1051 }), NOON + 3540);
    await expectError(tooMuch, "SettlementRefused", idOf(request), Refusal.TooMuchEnergy);
    await expectError(asRegistrar.setStationRatedPower(STATION, 0), "ZeroRatedPower");
  });

  it("must exist for the registrar to change them", async () => {
    await expectError(asRegistrar.setStationRatedPower(NEW, 1), "UnknownStation", NEW);
    await expectError(asRegistrar.setStationSuspended(NEW, true), "UnknownStation", NEW);
  });

  it("change to any tariff that exists", async () => {
    await expectEvents(asOwner.setStationTariff(STATION, FAST), ["StationTermsSet", STATION, FAST, true, false]);
    await expectStation({ tariffId: FAST });
    expect((await coin.getSession(idOf(await start({ tariffId: FAST })))).tariffId).to.equal(FAST);
    await expectError(asOwner.setStationTariff(STATION, 0), "UnknownTariff", 0);
    await expectError(asOwner.setStationTariff(STATION, 3), "UnknownTariff", 3);
  });

  it("take sessions only while both the owner and the registrar allow it", async () => {
    const tryStart = () => coin.connect(driver).startCharging(order({ tariffId: FAST }), "0x");
    for (const [change, tariffId, active, suspended] of [
      [() => asRegistrar.setStationSuspended(STATION, true), NORMAL, true, true],
      [() => asOwner.setStationActive(STATION, true), NORMAL, true, true],
      [() => asOwner.setStationActive(STATION, false), NORMAL, false, true],
      [() => asRegistrar.setStationSuspended(STATION, false), NORMAL, false, false],
      [() => asOwner.setStationTariff(STATION, FAST), FAST, false, false],
    ]) {
      await expectEvents(change(), ["StationTermsSet", STATION, tariffId, active, suspended]);
      await expectStation({ tariffId, active, suspended });
      await expectRefusal(tryStart(), "StationUnavailable");
    }
    await expectEvents(asOwner.setStationActive(STATION, true), ["StationTermsSet", STATION, FAST, true, false]);
    await expect(tryStart()).to.emit(coin, "SessionStarted");
  });

  it("obey only their own owner", async () => {
    await asOwner.transferStation(STATION, otherOwner);
    for (const [caller, stationId] of [
      [otherOwner, STATION],
      [registrar, STATION],
      [owner, STATION],
      [stationOwner, NEW],
    ]) {
      for (const [name, value] of [
        ["setStationTariff", FAST],
        ["setStationActive", false],
        ["transferStation", caller],
      ]) {
        await expectError(coin.connect(caller)[name](stationId, value), "NotStationOwner", stationId, caller.address);
      }
    }
  });

  it("change owner in two steps: past earnings stay, and later settlements pay the new owner", async () => {
    await stop(await start(), minutes(10));
    const open = await start({ nonce: 6n }, NOON + 2 * HOUR);
    await expectEvents(asOwner.transferStation(STATION, stranger), [
      "StationTransferStarted",
      STATION,
      stranger.address,
    ]);
    await expectStation({ pendingOwner: stranger.address });
    await expectError(asOwner.acceptStation(STATION), "NotPendingStationOwner", STATION, stationOwner.address);

    await expectEvents(coin.connect(stranger).acceptStation(STATION), [
      "StationTransferred",
      STATION,
      stranger.address,
    ]);
    await expectStation({ owner: stranger.address });
    await expectError(asOwner.setStationActive(STATION, false), "NotStationOwner", STATION, stationOwner.address);
    await stop(open, minutes(20), NOON + 3 * HOUR);
    expect(await coin.claimable(stationOwner)).to.deep.equal([chg(10), chg(0.3)]);
    expect(await coin.claimable(stranger)).to.deep.equal([chg(20), chg(0.6)]);
  });

  it("cannot be accepted once the offer is withdrawn", async () => {
    await asOwner.transferStation(STATION, stranger);
    await asOwner.transferStation(STATION, ZeroAddress);
    await expectError(
      coin.connect(stranger).acceptStation(STATION),
      "NotPendingStationOwner",
      STATION,
      stranger.address,
    );
  });

  it("refuse to store a time or a day that does not fit", async () => {
    for (const seconds of [2 ** 32, 2 ** 16 * DAY]) {
      await at(seconds);
      await expect(asOwner.setStationActive(STATION, false)).to.be.revertedWithCustomError(
        coin,
        "SafeCastOverflowedUintDowncast",
      );
    }
  });
});
