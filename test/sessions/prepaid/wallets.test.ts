import assert from "node:assert/strict";
import { test } from "node:test";
import {
  concat,
  getCreate2Address,
  numberToHex,
  parseSignature,
  serializeCompactSignature,
  serializeErc6492Signature,
  signatureToCompactSignature,
} from "viem";
import { getDeposit, request, signIn, topUpDeposit } from "../../../backend/sdk/index.ts";
import { chg, startNetwork } from "../../support/network.ts";

/** The deterministic deployer that anvil comes with. It takes a salt and then the code. */
const FACTORY = "0x4e59b44847b379578588920cA78FbF26c0B4956C";
/** Creates a wallet that accepts any signature whose first byte is 1. */
const WALLET = "0x7760643560f81c600114631626ba7e0260e01b5f5260205ff35f5260186008f3";
/** The same, after it has filled 60 slots. */
const COSTLY_WALLET = concat([
  ...Array.from({ length: 60 }, (_, slot) => concat(["0x600160", numberToHex(slot, { size: 1 }), "0x55"])),
  WALLET,
]);
const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

const net = await startNetwork({ walletFactories: [FACTORY], minRelayedClaim: chg(1) });
const codeOf = (wallet) => net.network.app.services.client.getCode(wallet);
let salts = 0;

async function smartWallet({ amount = 1000, code = WALLET, factory = FACTORY, inner = "0x01" } = {}) {
  const salt = numberToHex(++salts, { size: 32 });
  const address = getCreate2Address({ from: FACTORY, salt, bytecode: code });
  await net.network.give(address, chg(amount));
  const sign = async () =>
    serializeErc6492Signature({ address: factory, data: concat([salt, code]), signature: inner });
  return { address, signMessage: sign, signTypedData: sign };
}

test("a smart wallet that does not exist yet pays for a charge, and goes on with the same form of signature", async () => {
  const [charger, driver] = [await net.charger(), await smartWallet()];
  const paid = await net.pay(charger, { driver });
  assert.ok(await codeOf(driver));
  const charge = await charger.begin(paid.start);
  await net.advance(600);
  await charge.end(2000);
  await net.reaches(paid, "settled");
  await net.pay(charger, { driver, connectorId: 2 });
  assert.equal(await net.balanceOf(driver), chg(898));
});

test("such a wallet signs in and makes a deposit", async () => {
  const driver = await smartWallet();
  const client = await signIn(net.client, driver);
  await topUpDeposit(client, driver, { amount: chg(50), sessionCap: chg(10), dailyCap: chg(20) });
  assert.equal((await getDeposit(client)).balance, String(chg(50)));
});

test("no wallet is created through another factory, for a false signature, for dust, or at a great cost", async () => {
  const charger = await net.charger();
  for (const [traits, refusal] of [
    [{ factory: net.network.deployment.contract }, /does not create wallets of its kind/],
    [{ inner: "0x02" }, /not the driver's/],
    [{ amount: 0.0001 }, /a wallet that holds/],
    [{ code: COSTLY_WALLET }, /too much gas/],
  ]) {
    const driver = await smartWallet(traits);
    await assert.rejects(net.order(charger, { driver, prepayment: 0.0001 }), refusal);
    assert.equal(await codeOf(driver), undefined);
  }
});

for (const [form, reshape] of Object.entries({
  "a v of 0 or 1": ({ r, s, yParity }) => concat([r, s, numberToHex(yParity, { size: 1 })]),
  "the higher s": ({ r, s, yParity }) =>
    concat([r, numberToHex(CURVE_ORDER - BigInt(s), { size: 32 }), numberToHex(28 - yParity)]),
  "64 bytes": (parts) => serializeCompactSignature(signatureToCompactSignature(parts)),
})) {
  test(`a key's signature with ${form} starts a charge and makes a deposit`, async () => {
    const [charger, key] = [await net.charger(), await net.driver()];
    const driver = {
      ...key,
      signTypedData: async (typedData) => reshape(parseSignature(await key.signTypedData(typedData))),
    };
    await net.pay(charger, { driver });
    await topUpDeposit(await signIn(net.client, driver), driver, {
      amount: chg(50),
      sessionCap: chg(5),
      dailyCap: chg(5),
    });
    assert.equal(await net.balanceOf(driver), chg(850));
  });
}

test("the oracle publishes an owner's tariff once, and ten new ones a day", async () => {
  const station = await net.station();
  const owner = await signIn(net.client, station.owner);
  const publish = (perKwh) =>
    request(owner, "POST", `/api/owner/stations/${station.id}/tariffs`, { perKwh: String(perKwh) });
  const [first, second] = await Promise.all([publish(7001), publish(7001)]);
  assert.deepEqual([second, (await net.read("getTariff", first.tariffId)).perKwh], [first, 7001n]);
  for (let perKwh = 7002; perKwh <= 7010; perKwh++) await publish(perKwh);
  await assert.rejects(publish(7011), { code: "allowanceUsed" });
  assert.deepEqual(await publish(7001), first);
});
