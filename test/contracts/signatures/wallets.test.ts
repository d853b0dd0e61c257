import { expect } from "chai";
import { toBeHex, ZeroHash, zeroPadBytes } from "ethers";
import { WALLET_GAS } from "../../../backend/contract/limits.ts";
import { driver, ethers, oracle, stranger } from "../support/chain.ts";
import { chg, coin, describeCoin } from "../support/coin.ts";
import { expectError, expectRefusal, outcomesOf } from "../support/outcomes.ts";
import {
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

const YES = zeroPadBytes("0x1626ba7e", 32);
/** Close to the most that a wallet can return with its 400,000 gas. */
const HUGE_BYTES = 420_000;

describeCoin("ERC-1271 wallets", () => {
  const deployWallet = async (name, values = []) => {
    const { target } = await ethers.deployContract(name, values);
    await coin.transfer(target, chg(1000));
    return target;
  };
  /** A batch with the wallet's order between two good ones. */
  const batchAround = async (wallet, signature = "0x") => [
    await signed(order({ nonce: 1n })),
    { order: order({ driver: wallet }), signature },
    await signed(order({ nonce: 2n })),
  ];

  it("start, top up and withdraw with their owner's signature, and get the money back", async () => {
    const wallet = { driver: await deployWallet("OwnedWallet", [driver]) };
    await coin.startCharging(order(wallet), await signOrder(order(wallet)));
    await coin.topUpDeposit(topUp(wallet), await signTopUp(topUp(wallet)));
    await coin.connect(oracle).requestWithdrawal(withdrawal(wallet), await signWithdrawal(withdrawal(wallet)));
    await stop(order(wallet), minutes(10));
    expect(await coin.balanceOf(wallet.driver)).to.equal(chg(1000 - 10 - 200 + 80));
    expect(await coin.balanceOf(driver)).to.equal(chg(1000));
  });

  it("share no signature with another wallet of their owner, or with the owner's key", async () => {
    const [first, second] = [await deployWallet("OwnedWallet", [driver]), await deployWallet("OwnedWallet", [driver])];
    for (const [method, build, sign] of [
      ["startCharging", order, signOrder],
      ["topUpDeposit", topUp, signTopUp],
      ["requestWithdrawal", withdrawal, signWithdrawal],
    ]) {
      const signature = await sign(build({ driver: first }));
      await expectRefusal(coin[method](build({ driver: second }), signature), "BadSignature");
      await expectRefusal(coin[method](build(), signature), "BadSignature");
      await expectRefusal(coin[method](build({ driver: first }), await sign(build())), "BadSignature");
    }
  });

  for (const [title, outcome, name, values] of [
    ["accepts", "SessionStarted", "ReplyingWallet", [YES, 32, false]],
    ["accepts at huge length", "SessionStarted", "ReplyingWallet", [YES, HUGE_BYTES, false]],
    ["needs all of its 400,000 gas", "SessionStarted", "GasCountingWallet"],
    ["declines", "BadSignature", "ReplyingWallet", [ZeroHash, 32, false]],
    ["accepts with dirty padding", "BadSignature", "ReplyingWallet", [toBeHex(BigInt(YES) + 1n), 32, false]],
    ["returns nothing", "BadSignature", "ReplyingWallet", [YES, 0, false]],
    ["returns four bytes", "BadSignature", "ReplyingWallet", [YES, 4, false]],
    ["returns a byte too few", "BadSignature", "ReplyingWallet", [YES, 31, false]],
    ["reverts with the accepting word", "BadSignature", "ReplyingWallet", [YES, 32, true]],
    ["reverts at huge length", "BadSignature", "ReplyingWallet", [YES, HUGE_BYTES, true]],
    ["burns all its gas", "BadSignature", "GasBurningWallet"],
  ]) {
    it(`a wallet that ${title} gets ${outcome}, and its batch goes on`, async () => {
      const wallet = await deployWallet(name, values);
      const batch = coin.startChargingBatch(await batchAround(wallet), { gasLimit: 2_000_000 });
      expect(await outcomesOf(batch)).to.deep.equal(["SessionStarted", outcome, "SessionStarted"]);
      expect(await coin.balanceOf(wallet)).to.equal(chg(outcome === "SessionStarted" ? 900 : 1000));
    });
  }

  it("cannot pass off the previous wallet's reply as their own", async () => {
    const orders = [];
    for (const size of [32, 0, 4]) {
      orders.push({
        order: order({ driver: await deployWallet("ReplyingWallet", [YES, size, false]) }),
        signature: "0x",
      });
    }
    expect(await outcomesOf(coin.startChargingBatch(orders))).to.deep.equal([
      "SessionStarted",
      "BadSignature",
      "BadSignature",
    ]);
  });

  for (const [method, valuesFor] of [
    ["startCharging", (wallet) => [order({ driver: wallet }), "0x"]],
    ["cancelNonce", () => [5]],
    ["transfer", () => [stranger.address, chg(1000)]],
  ]) {
    it(`cannot re-enter ${method} during the check`, async () => {
      const wallet = await deployWallet("ReenteringWallet");
      const batch = await batchAround(wallet, coin.interface.encodeFunctionData(method, valuesFor(wallet)));
      expect(await outcomesOf(coin.startChargingBatch(batch, { gasLimit: 2_000_000 }))).to.deep.equal(
        Array(3).fill("SessionStarted"),
      );
      expect(await coin.balanceOf(wallet)).to.equal(chg(900));
    });
  }

  it("cost the relayer no more with a huge reply than by burning their gas, which is capped", async () => {
    const gasWith = async (name, values) => {
      const item = { order: order({ driver: await deployWallet(name, values) }), signature: "0x" };
      return (await (await coin.startChargingBatch([item], { gasLimit: 5_000_000 })).wait()).gasUsed;
    };
    const declining = await gasWith("ReplyingWallet", [ZeroHash, 32, false]);
    const burning = await gasWith("GasBurningWallet");
    expect(burning - declining).to.be.within(390_000, WALLET_GAS);
    expect(await gasWith("ReplyingWallet", [ZeroHash, HUGE_BYTES, false])).to.be.below(burning);
  });

  it("get their full gas or the batch reverts: a relayer cannot starve one into a refusal", async () => {
    const wallet = await deployWallet("GasCountingWallet");
    const batch = [{ order: order({ driver: wallet }), signature: "0x" }];
    const enough = await coin.startChargingBatch.estimateGas(batch);
    await expectError(coin.startChargingBatch(batch, { gasLimit: WALLET_GAS }), "InsufficientGasForWallet", wallet);

    let [reverts, passes] = [WALLET_GAS, enough];
    while (passes - reverts > 1n) {
      const gasLimit = (reverts + passes) / 2n;
      await coin.startChargingBatch.staticCall(batch, { gasLimit }).then(
        () => {
          passes = gasLimit;
        },
        () => {
          reverts = gasLimit;
        },
      );
    }
    expect(await outcomesOf(coin.startChargingBatch(batch, { gasLimit: passes }))).to.deep.equal(["SessionStarted"]);
  });

  it("are not assumed of a key: its bad signature needs no wallet's gas", async () => {
    const batch = coin.startChargingBatch([{ order: order(), signature: "0x" }], { gasLimit: 300_000 });
    expect(await outcomesOf(batch)).to.deep.equal(["BadSignature"]);
  });
});
