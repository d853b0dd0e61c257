import { expect } from "chai";
import { concat, Signature, toBeHex, ZeroAddress } from "ethers";
import { at, driver, ethers, inOneBlock, NOON, oracle, otherDriver, owner, stranger } from "../support/chain.ts";
import { chg, coin, describeCoin, ESCROW, OTHER_STATION } from "../support/coin.ts";
import { eventsOf, expectRefusal, Refusal } from "../support/outcomes.ts";
import {
  DEPLOYMENT,
  deposit,
  idOf,
  minutes,
  order,
  signed,
  signOrder,
  signTopUp,
  signWithdrawal,
  stop,
  topUp,
  withdrawal,
} from "../support/requests.ts";

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

const KINDS = [
  { method: "startCharging", build: order, sign: signOrder, event: "SessionStarted" },
  { method: "topUpDeposit", build: topUp, sign: signTopUp, event: "DepositToppedUp" },
  { method: "requestWithdrawal", build: withdrawal, sign: signWithdrawal, event: "WithdrawalRequested" },
];

for (const { method, build, sign, event } of KINDS) {
  describeCoin(`a key's signature for ${method}`, () => {
    const request = build();
    const relay = (message, signature) => coin.connect(stranger)[method](message, signature);

    it("works once, in the second of its deadline", async () => {
      const timed = build({ deadline: NOON + 1 });
      const signature = await sign(timed);
      await at(NOON + 1);
      await expect(relay(timed, signature)).to.emit(coin, event);
      await expectRefusal(coin[method].staticCall(timed, signature), "NonceUsed");
    });

    it("is refused a second late, as is the driver's own call", async () => {
      const late = build({ deadline: NOON - 1 });
      await at(NOON);
      await expectRefusal(relay(late, await sign(late)), "DeadlinePassed");
      await expectRefusal(coin.connect(driver)[method](late, "0x"), "DeadlinePassed");
    });

    it("is refused once cancelled", async () => {
      await coin.connect(driver).cancelNonce(request.nonce);
      await expectRefusal(relay(request, await sign(request)), "NonceUsed");
    });

    it("shares its nonce with the other kinds of request", async () => {
      await relay(request, await sign(request));
      for (const other of KINDS) {
        await expectRefusal(
          coin.connect(driver)[other.method](other.build({ nonce: request.nonce }), "0x"),
          "NonceUsed",
        );
      }
    });

    it("is refused if made for another chain or contract, or by another key", async () => {
      for (const signature of [
        await sign(request, driver, { ...DEPLOYMENT, chainId: 1 }),
        await sign(request, driver, { ...DEPLOYMENT, contract: stranger.address }),
        await sign(request, stranger),
      ]) {
        await expectRefusal(relay(request, signature), "BadSignature");
      }
    });

    it("covers every field", async () => {
      const signature = await sign(request);
      const others = { driver: otherDriver.address, stationId: OTHER_STATION };
      for (const [field, value] of Object.entries(request)) {
        await expectRefusal(
          relay({ ...request, [field]: others[field] ?? BigInt(value) + 1n }, signature),
          "BadSignature",
        );
      }
    });

    it("is refused when malleated or malformed, and the true one still works", async () => {
      const signature = await sign(request);
      const { r, s, v, compactSerialized } = Signature.from(signature);
      for (const forged of [
        concat([r, toBeHex(CURVE_ORDER - BigInt(s), 32), toBeHex(55 - v)]),
        concat([r, s, toBeHex(v - 27)]),
        concat([signature, "0x00"]),
        compactSerialized,
        "0x",
      ]) {
        await expectRefusal(relay(request, forged), "BadSignature");
      }
      await expect(relay(request, signature)).to.emit(coin, event);
    });

    it("does not exist for address zero, the echoing precompile or the contract itself", async () => {
      for (const address of [ZeroAddress, toBeHex(4, 20), ESCROW]) {
        await expectRefusal(relay(build({ driver: address }), toBeHex(0, 65)), "BadSignature");
      }
    });
  });
}

describeCoin("a signature in the wrong hands", () => {
  it("does not turn a top-up into a withdrawal with the same fields, or the reverse", async () => {
    await expectRefusal(coin.requestWithdrawal(topUp(), await signTopUp(topUp())), "BadSignature");
    await expectRefusal(coin.topUpDeposit(topUp(), await signWithdrawal(topUp())), "BadSignature");
  });

  it("does not work on a second deployment", async () => {
    const twin = await ethers.deployContract("ChargeCoin", [driver, owner]);
    await expectRefusal(twin.topUpDeposit(topUp(), await signTopUp(topUp())), "BadSignature");
    const own = await signTopUp(topUp(), driver, { ...DEPLOYMENT, contract: twin.target });
    await expect(twin.topUpDeposit(topUp(), own)).to.emit(twin, "DepositToppedUp");
  });

  it("lets a front-runner open only the session that was signed, and the relayer's batch goes on", async () => {
    const [first, second] = [await signed(order()), await signed(order({ nonce: 6n }))];
    const [, batch] = await inOneBlock(
      NOON,
      (gas) => coin.connect(stranger).startCharging(first.order, first.signature, gas),
      (gas) => coin.connect(stranger).startChargingBatch([first, second], gas),
    );
    const events = await eventsOf(batch);
    expect(events[0]).to.deep.equal(["StartSkipped", idOf(first.order), Refusal.NonceUsed]);
    expect(events.at(-1).slice(0, 2)).to.deep.equal(["SessionStarted", idOf(second.order)]);
    await stop(first.order, minutes(10));
    expect(await coin.balanceOf(driver)).to.equal(chg(890));
    expect(await coin.claimable(stranger)).to.deep.equal([0, 0]);
  });

  it("lets a front-runner delay no withdrawal that the oracle agrees to", async () => {
    await deposit();
    await coin.connect(stranger).requestWithdrawal(withdrawal(), await signWithdrawal(withdrawal()));
    await coin.connect(oracle).completeWithdrawal(driver);
    expect(await coin.balanceOf(driver)).to.equal(chg(880));
  });
});
