import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeFunctionData, erc20Abi, serializeErc6492Signature } from "viem";
import { encodeCashOut, encodePurchase } from "../../../backend/contract/desk/calls.ts";
import { buy, buyAndStartSession, cashOut, getDesk, getNetwork, request, signIn } from "../../../backend/sdk/index.ts";
import { waitForRelay } from "../../../backend/sdk/relayed.ts";
import { selectUnindexedAttempts } from "../../../backend/store/chain/transactions.ts";
import { startDeskNetwork, usd } from "../../support/desk.ts";
import { chg, eventually } from "../../support/network.ts";

const net = await startDeskNetwork({ minRelayedClaim: chg(1), portal: { buyUrl: "https://ramp.example/tusd" } });
const { client, desk, network } = net;
const post = (path, body) => request(client, "POST", `/api/desk/${path}`, body);
const node = () => network.app.services.client;

/** A wallet that counts what it is asked to sign. */
function counting(account) {
  const signed = [];
  const signTypedData = (data) => {
    signed.push(data.primaryType);
    return account.signTypedData(data);
  };
  return { address: account.address, signed, signTypedData };
}

async function sign(kind, account, amount) {
  const { typedData } = await post(`${kind}/quotes`, { wallet: account.address, amount });
  return { message: typedData.message, signature: await account.signTypedData(typedData) };
}

/** Charges `wh` at a station of 3.5 CHG a kWh. */
async function charge(charger, signer, prepayment, wh) {
  const session = await buyAndStartSession(client, signer, { stationId: charger.id, connectorId: 1, prepayment });
  const asked = await eventually(() => charger.starts.shift());
  const transaction = await charger.begin(asked);
  await net.advance(3600);
  const reply = await transaction.end(wh);
  return { ...(await net.reaches(session, "settled")), reply };
}

const newCharger = (more) => net.charger({ tariff: { perKwh: chg(3.5) }, ...more });

test("the desk gives its price, its fee and its backing, and the solvency check covers it", async () => {
  const { backing, ...terms } = await getDesk(client);
  assert.deepEqual(terms, (await getNetwork(client)).desk);
  assert.deepEqual([terms.price, terms.feeBps, terms.buyUrl], ["100000", 200, "https://ramp.example/tusd"]);
  const pool = { held: String(usd(100_000)), required: String(usd(100_000)), soldChg: String(chg(1_000_000)) };
  assert.deepEqual(backing, { ...pool, isBacked: true });
  const solvency = await net.admin("/solvency");
  assert.deepEqual([solvency.solvent, solvency.desk], [true, backing]);
});

test("a driver with only the stablecoin signs twice, and an owner once, and all of it is accounted for", async () => {
  const charger = await newCharger({ version: "2.0.1" });
  const [driver, owner] = [counting(await net.saver(20)), counting(charger.station.owner)];
  const heldBefore = await net.dollarsOf(desk);
  const { reply } = await charge(charger, driver, chg(50), 10_000);
  assert.deepEqual(driver.signed, ["ReceiveWithAuthorization", "Order"]);
  assert.equal(reply.totalCost, 3.5, "the charger shows dollars");

  // 3.50 and a reward of 3%, less 2% of both.
  const earned = await cashOut(client, owner);
  assert.deepEqual([earned.paid, earned.fee, owner.signed], [usd(3.5329), usd(0.0721), ["Permit"]]);
  // The refund of 1.50 was bought. The reward of 0.70 CHG is too small for a relayed claim, and waits.
  assert.deepEqual((await cashOut(client, driver)).fee, 0n);
  const [ofDriver, ofOwner, ofDesk] = await Promise.all([driver, owner, desk].map(net.dollarsOf));
  assert.deepEqual([ofDriver, ofOwner, ofDesk - heldBefore], [usd(16.5), usd(3.5329), usd(20 - 16.5) - usd(3.5329)]);
  assert.deepEqual([await node().getBalance(driver), await node().getBalance(owner)], [0n, 0n]);
});

test("only what is missing is bought, and nothing for a charge that cannot start", async () => {
  const [charger, offline] = [await newCharger(), await net.station()];
  const driver = counting(await net.saver(20));
  const start = (stationId, prepayment) =>
    buyAndStartSession(client, driver, { stationId, connectorId: 1, prepayment });
  await assert.rejects(start(offline.id, chg(50)), { code: "stationOffline" });
  await assert.rejects(start(charger.id, chg(201)), /Too little TUSD: the wallet has 20.00 TUSD, and this takes 20.10/);
  assert.deepEqual(driver.signed, []);

  await buy(client, driver, usd(3));
  await charge(charger, driver, chg(30.5), 1000);
  assert.equal(await net.dollarsOf(driver), usd(16.95));
});

test("exports and the charger's display give the currency first", async () => {
  const charger = await newCharger({ version: "2.0.1" });
  const shown = await eventually(() => charger.received("SetDisplayMessage")[0]);
  assert.equal(shown.message.message.content, "0.35 USD/kWh");
  const driver = await net.saver(5);
  await charge(charger, driver, chg(50), 1000);
  const { token } = await signIn(client, driver);
  const csv = await fetch(`${net.url}/api/customer/sessions.csv`, { headers: { authorization: `Bearer ${token}` } });
  const [titles, row] = (await csv.text()).split("\r\n").map((line) => line.split(",").slice(6, 12).join());
  assert.equal(titles, "Cost (USD),Refund (USD),Reward (USD),Cost (CHG),Refund (CHG),Reward (CHG)");
  assert.equal(row, "0.35,4.65,0.007,3.5,46.5,0.07");
});

const OBSTACLES = {
  "a blocked wallet": {
    code: "stablecoinBlocked",
    begin: ({ address }) => net.asIssuer("blacklist", address),
    end: ({ address }) => net.asIssuer("unBlacklist", address),
  },
  "a blocked desk": {
    code: "stablecoinBlocked",
    begin: () => net.asIssuer("blacklist", desk.address),
    end: () => net.asIssuer("unBlacklist", desk.address),
  },
  "a paused stablecoin": {
    code: "stablecoinPaused",
    begin: () => net.asIssuer("pause"),
    end: () => net.asIssuer("unpause"),
  },
  "paused CHG": {
    code: "enforcedPause",
    begin: () => net.send("contractOwner", "pause"),
    end: () => net.send("contractOwner", "unpause"),
  },
};

for (const [name, { code, begin, end }] of Object.entries(OBSTACLES)) {
  test(`${name} is named before and after signing, delays no settlement and strands nothing`, async () => {
    const [charger, driver] = [await newCharger(), await net.saver(20)];
    await buy(client, driver, usd(10));
    const session = await net.pay(charger, { driver, prepayment: 50 });
    const transaction = await charger.begin(session.start);
    await net.advance(600);
    const [purchase, sale] = [await sign("purchases", driver, usd(1)), await sign("cash-outs", driver, chg(10))];

    await begin(driver);
    const asked = counting(driver);
    for (const attempt of [() => buy(client, asked, usd(1)), () => cashOut(client, asked)])
      await assert.rejects(attempt, { code });
    assert.deepEqual(asked.signed, []);
    await assert.rejects(post("purchases", purchase), { code });
    await assert.rejects(post("cash-outs", sale), { code });
    await transaction.end(2000);
    await net.reaches(session, "settled");

    await end(driver);
    await cashOut(client, driver);
    assert.equal(await net.dollarsOf(driver), usd(19.3));
  });
}

/** Has the server accept a request, and lets `meanwhile` happen while its transaction waits for a block. */
async function acceptThen(kind, signed, meanwhile) {
  await network.chain.control.setAutomine(false);
  try {
    const relay = await post(kind, signed);
    await eventually(async () => (await network.chain.control.getTxpoolStatus()).pending > 0);
    await meanwhile();
    return relay;
  } finally {
    await network.chain.control.mine({ blocks: 1 });
    await network.chain.control.setAutomine(true);
  }
}

for (const [kind, amount, encode, dollars] of [
  ["purchases", usd(4), encodePurchase, usd(6)],
  ["cash-outs", chg(40), encodeCashOut, usd(14)],
]) {
  test(`${kind}: a signature that someone else sends first counts once, and as a success`, async () => {
    const driver = await net.saver(20);
    await buy(client, driver, usd(10));
    const signed = await sign(kind, driver, amount);
    const fees = { gas: 300_000n, maxFeePerGas: 10n ** 12n, maxPriorityFeePerGas: 10n ** 12n };
    const sent = Promise.withResolvers();
    const relay = await acceptThen(kind, signed, () => {
      void network.chain.send("treasury", async (other) => {
        const hash = await other.sendTransaction({
          to: desk.address,
          data: encode(signed.message, signed.signature),
          ...fees,
        });
        sent.resolve(hash);
        return hash;
      });
      return sent.promise;
    });
    assert.equal(await waitForRelay(client, relay), await sent.promise);
    assert.equal(await net.dollarsOf(driver), dollars);
  });
}

test("a driver who tries again while a purchase is on its way does not pay twice", async () => {
  const driver = await net.saver(20);
  const [first, second] = [await sign("purchases", driver, usd(5)), await sign("purchases", driver, usd(5))];
  let repeated = {};
  const relay = await acceptThen("purchases", first, async () => {
    await assert.rejects(buy(client, driver, usd(5)), { code: "deskBusy" });
    await assert.rejects(post("purchases", second), { code: "deskBusy" });
    repeated = await post("purchases", first);
  });
  assert.equal(repeated.id, relay.id);
  await waitForRelay(client, relay);
  assert.equal((await post("purchases", first)).id, relay.id);
  assert.equal(await net.dollarsOf(driver), usd(15));
});

test("an answer that is lost is asked for again, with no second signature and no second payment", async () => {
  const driver = counting(await net.saver(20));
  let losses = 0;
  const lossy = {
    ...client,
    async fetch(url, init) {
      const response = await fetch(url, init);
      const fault = /(purchases|cash-outs)$/.test(url.pathname) ? losses++ % 3 : undefined;
      if (fault === 0) throw new Error("the line dropped");
      return fault === 1
        ? Response.json({ error: "Busy.", details: { code: "chainSlow" } }, { status: 503 })
        : response;
    },
  };
  await buy(lossy, driver, usd(12));
  await cashOut(lossy, driver, chg(50));
  assert.deepEqual([losses, driver.signed.length, await net.dollarsOf(driver)], [6, 2, usd(13)]);
});

test("a smart wallet is told to cash out by itself: before it signs if it exists, and else after", async () => {
  const [existing, future] = [counting(await net.driver(50)), await net.driver(50)];
  await network.chain.control.setCode({ address: existing.address, bytecode: "0x00" });
  await assert.rejects(cashOut(client, existing), { code: "permitNeedsKey" });
  assert.deepEqual(existing.signed, []);
  const { message, signature } = await sign("cash-outs", future);
  const wrapped = serializeErc6492Signature({ address: desk.operator, data: "0x00", signature });
  await assert.rejects(post("cash-outs", { message, signature: wrapped }), { code: "permitNeedsKey" });
});

test("we pay for nothing that is forged, too small or meant for another contract", async () => {
  const [driver, thief] = [await net.saver(20), await net.saver(20)];
  await assert.rejects(buy(client, driver, usd(0.09)), /We pay the gas for purchases of 0.10 USD or more/);
  await assert.rejects(cashOut(client, driver), /nothing to cash out/);
  await buy(client, driver, usd(1));
  await assert.rejects(cashOut(client, driver, chg(0.5)), { code: "amountTooSmall" });
  await assert.rejects(cashOut(client, driver, chg(11)), /1.00 USD can be cashed out, and no more/);

  const sent = await node().getTransactionCount(network.app.services);
  const purchase = await sign("purchases", thief, usd(1));
  const forged = { ...purchase, message: { ...purchase.message, from: driver.address } };
  await assert.rejects(post("purchases", forged), { code: "badSignature" });
  const elsewhere = { ...purchase, message: { ...purchase.message, to: thief.address } };
  await assert.rejects(post("purchases", elsewhere), /must name this network's desk/);
  const sale = await sign("cash-outs", driver, chg(5));
  await assert.rejects(post("cash-outs", { ...sale, signature: purchase.signature }), { code: "badSignature" });
  await net.advance(601);
  await assert.rejects(post("purchases", purchase), { code: "deadlinePassed" });
  await assert.rejects(post("cash-outs", sale), { code: "invalidPermit" });
  assert.equal(await node().getTransactionCount(network.app.services), sent);
});

test("a cash-out that a reorganisation drops before it is confirmed is sent again", async (t) => {
  const driver = await net.driver(100);
  const { control } = network.chain;
  await network.restart(undefined, { confirmations: 2 });
  t.after(() => network.restart());
  await control.mine({ blocks: 3 });
  await network.app.catchUp();
  const before = await node().getBlockNumber();
  const cashing = cashOut(client, driver);
  await eventually(() => selectUnindexedAttempts(network.app.services.store.db).selectAll().executeTakeFirst());
  await control.request({ method: "anvil_reorg", params: [Number((await node().getBlockNumber()) - before), []] });
  assert.equal(await net.dollarsOf(driver), 0n);

  let result = null;
  cashing.then((done) => {
    result = done;
  });
  await eventually(() => control.mine({ blocks: 1 }).then(() => result));
  assert.equal((await node().getTransactionReceipt({ hash: result.transactionHash })).status, "success");
  assert.equal(await net.dollarsOf(driver), usd(9.8));
});

test("a desk whose stablecoin the issuer has taken is not solvent", async () => {
  const { control } = network.chain;
  await control.setBalance({ address: desk.address, value: chg(1) });
  await control.impersonateAccount(desk);
  const data = encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [desk.operator, usd(1000)] });
  await control.sendUnsignedTransaction({ from: desk.address, to: desk.stablecoin.address, data });
  await eventually(async () => !(await getDesk(client)).backing.isBacked);
  assert.equal((await net.admin("/solvency")).solvent, false);
});
