import { expect } from "chai";
import { id, Wallet } from "ethers";
import { at, DAY, driver, HOUR, NOON, otherDriver, registrar, stationOwner, stranger } from "./support/chain.ts";
import {
  chg,
  coin,
  describeCoin,
  ESCROW,
  FAST,
  NORMAL,
  OTHER_STATION,
  STATION,
  UNKNOWN_STATION,
} from "./support/coin.ts";
import { expectEvents, expectRefusal, Refusal } from "./support/outcomes.ts";
import { idOf, minutes, order, signed, signOrder, start, stop, useTariff } from "./support/requests.ts";

describeCoin("startCharging", () => {
  const started = (request, expiry = NOON + 72 * HOUR) => [
    ["Transfer", request.driver, ESCROW, request.prepayment],
    [
      "SessionStarted",
      idOf(request),
      request.driver,
      request.stationId,
      7,
      request.tariffId,
      request.prepayment,
      expiry,
    ],
  ];
  const startAtNoon = async (request) => {
    await at(NOON);
    return coin.connect(driver).startCharging(request, "0x");
  };

  it("escrows the prepayment for 72 hours when the driver calls, with no signature or approval", async () => {
    expect(await coin.connect(driver).startCharging.staticCall(order(), "0x")).to.equal(idOf(order()));
    await expectEvents(startAtNoon(order()), ...started(order()));
    expect(await coin.getSession(idOf(order()))).to.deep.equal([chg(100), NORMAL, NOON, NOON + 72 * HOUR]);
    expect(await coin.balanceOf(driver)).to.equal(chg(900));
    expect(await coin.usedNonces(driver, 0)).to.equal(1n << 5n);
  });

  it("does the same when anyone relays the signature of a driver who holds no ETH", async () => {
    const wallet = new Wallet(id("a driver with no ETH"));
    const request = order({ driver: wallet.address, stationId: OTHER_STATION, tariffId: FAST });
    await coin.transfer(wallet, chg(100));
    const signature = await signOrder(request, wallet);
    await at(NOON);
    await expectEvents(coin.connect(stranger).startCharging(request, signature), ...started(request));
    expect(await coin.balanceOf(wallet)).to.equal(0);
  });

  for (const [title, changes] of [
    ["in the second of its deadline", { deadline: NOON }],
    ["that expires in a second", { expiry: NOON + 1 }],
    ["that expires in exactly 7 days", { expiry: NOON + 7 * DAY }],
    ["for one base unit", { prepayment: 1n }],
    ["for all that the driver holds", { prepayment: chg(1000) }],
    ["with the highest nonce", { nonce: 2n ** 64n - 1n }],
  ]) {
    it(`accepts an order ${title}`, async () => {
      const request = order(changes);
      const expiry = changes.expiry ?? NOON + 72 * HOUR;
      await expectEvents(startAtNoon(request), ...started(request, expiry));
      expect(await coin.getSession(idOf(request))).to.deep.equal([request.prepayment, NORMAL, NOON, expiry]);
    });
  }

  for (const [title, refusal, changes, prepare] of [
    ["a second after its deadline", "DeadlinePassed", { deadline: NOON - 1 }],
    ["with a cancelled nonce", "NonceUsed", {}, () => coin.connect(driver).cancelNonce(5)],
    ["signed by another", "BadSignature", { driver: stranger.address }],
    ["for an unknown station", "StationUnavailable", { stationId: UNKNOWN_STATION }],
    ["for an unknown station and tariff 0", "StationUnavailable", { stationId: UNKNOWN_STATION, tariffId: 0 }],
    [
      "for a closed station",
      "StationUnavailable",
      {},
      () => coin.connect(stationOwner).setStationActive(STATION, false),
    ],
    [
      "for a barred station",
      "StationUnavailable",
      {},
      () => coin.connect(registrar).setStationSuspended(STATION, true),
    ],
    ["for a former tariff", "TariffChanged", {}, () => useTariff({})],
    ["for a later tariff", "TariffChanged", { tariffId: 3 }],
    ["that has expired", "InvalidExpiry", { expiry: NOON - 1 }],
    ["that expires at once", "InvalidExpiry", { expiry: NOON }],
    ["that expires a second past 7 days", "InvalidExpiry", { expiry: NOON + 7 * DAY + 1 }],
    ["for nothing", "ZeroPrepayment", { prepayment: 0n }],
    ["for a unit more than the driver holds", "InsufficientFunds", { prepayment: chg(1000) + 1n }],
  ]) {
    it(`refuses an order ${title}: alone it reverts, and in a batch it is skipped`, async () => {
      await prepare?.();
      const bad = await signed(order(changes));
      const elsewhere = { driver: otherDriver.address, stationId: OTHER_STATION, tariffId: FAST };
      const [before, after] = await Promise.all(
        [1n, 2n].map((nonce) => signed(order({ ...elsewhere, nonce }), otherDriver)),
      );
      const nonces = await coin.usedNonces(driver, 0);

      await at(NOON);
      await expectRefusal(coin.startCharging.staticCall(bad.order, bad.signature, { blockTag: "pending" }), refusal);
      await expectEvents(
        coin.startChargingBatch([before, bad, after]),
        ...started(before.order),
        ["StartSkipped", idOf(bad.order), Refusal[refusal]],
        ...started(after.order),
      );
      expect(await coin.getSession(idOf(bad.order))).to.deep.equal([0, 0, 0, 0]);
      expect(await coin.usedNonces(driver, 0)).to.equal(nonces);
      expect(await coin.balanceOf(driver)).to.equal(chg(1000));
    });
  }

  it("skips a repeat within a batch, and an order that the earlier ones left no money for", async () => {
    const first = await signed(order({ prepayment: chg(600) }));
    const second = await signed(order({ prepayment: chg(600), nonce: 6n }));
    await at(NOON);
    await expectEvents(
      coin.startChargingBatch([first, first, second]),
      ...started(first.order),
      ["StartSkipped", idOf(first.order), Refusal.NonceUsed],
      ["StartSkipped", idOf(second.order), Refusal.InsufficientFunds],
    );
  });

  it("accepts an empty batch", () => expectEvents(coin.startChargingBatch([])));

  it("never reopens a session that has ended", async () => {
    await stop(await start(), minutes(1));
    await expectRefusal(coin.connect(driver).startCharging(order(), "0x"), "NonceUsed");
  });

  it("keeps the sessions of two drivers with one nonce apart", async () => {
    const first = await start();
    const second = await start({ driver: otherDriver.address, prepayment: chg(7) }, NOON + 1);
    expect((await coin.getSession(idOf(first))).prepayment).to.equal(chg(100));
    expect((await coin.getSession(idOf(second))).prepayment).to.equal(chg(7));
  });
});
