import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { parse } from "csv-parse/sync";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { createChainClient } from "../../backend/chain/client.ts";
import { readEvents } from "../../backend/chain/read-events.ts";
import { send } from "../../backend/sdk/client.ts";
import { getNetwork, getStation, request, signIn } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { chg, eventually } from "../support/network.ts";
import { launchDemo } from "../support/processes.ts";
import { DESKTOP, inspect, skip, startBrowser, visit } from "./support/portal.ts";
import { injectWallet } from "./support/wallet.ts";

const DAY_MS = 86_400_000;
const browser = !skip && (await startBrowser());
let demo = !skip && (await launchDemo("visited", []));

const admin = (path) => request({ url: demo.url, token: demo.operatorToken }, "GET", `/api/admin${path}`);
const aheadMs = async () => Date.parse((await getNetwork(demo)).now) - Date.now();
const press = (page, name) => page.getByRole("button", { name }).click();
const follow = (page, name) => page.getByRole("link", { name }).first().click();
const see = (page, text) => page.getByText(text).first().waitFor({ timeout: 180_000 });

async function become(page, name) {
  await press(page, /(Switch|Pick a) role/);
  await press(page.getByRole("dialog"), name);
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

describe("a visitor to the demo", { skip }, () => {
  test("finds weeks of history that the chain has settled, labelled as generated, and a clock at the present", async () => {
    assert.ok(Math.abs(await aheadMs()) < 60_000);
    const { items } = await admin("/sessions?status=settled&limit=200&order=asc");
    assert.ok(items.length > 40 && Date.now() - Date.parse(items[0].createdAt) > 27 * DAY_MS);
    const client = createChainClient(demo.rpcUrl);
    const events = await readEvents(client, demo.contract, 0, Number(await client.getBlockNumber()));
    const bills = events
      .filter(({ name }) => name === "SessionSettled")
      .map(({ args }) => [args.sessionId, `${args.bill.cost}`]);
    assert.deepEqual(new Map(items.map(({ key, cost }) => [key, cost])), new Map(bills));

    const owner = await signIn({ url: demo.url }, devAccount("stationOwner"));
    const rows = parse(await (await send(owner, "/api/owner/sessions.csv", {})).text(), { columns: true, bom: true });
    assert.deepEqual(new Set(rows.map(({ Origin }) => Origin)), new Set(["generated"]));
  });

  test("as the operator, has two held sessions, unfunded energy and an orphan to look at", async (t) => {
    const page = await visit(t, browser, demo.url, { viewport: DESKTOP });
    await page.goto("/");
    await see(page, "Demo operator");
    await inspect(page, "demo-welcome");
    await press(page, "Demo operator");
    for (const text of ["2 sessions are held", "Balanced", /History before .* is generated/]) await see(page, text);
    await inspect(page, "overview");
    await follow(page, "Unbilled");
    await page.getByRole("row", { name: /Market square.?Generated.*5\.25.kWh/ }).waitFor();
    await page.getByRole("row", { name: /MARKET.?Generated.*902880/ }).waitFor();
    await inspect(page, "unbilled");
    await follow(page, "Sessions");
    await see(page, "Harbour rapid charger");
    await inspect(page, "sessions");
    await follow(page, "Review");
    await see(page, "The meter jumped");
    await inspect(page, "review");
    await follow(page.getByRole("row", { name: "The meter ran back" }), "Market square");
    await page.getByRole("figure").waitFor();
    await inspect(page, "decide");
    await press(page, /Settle at 9\.14\sEUR/);
    await see(page, /^Settled$/);
  });

  test("prepays with a borrowed wallet, and the clock runs fast until the charge has settled", async (t) => {
    const page = await visit(t, browser, demo.url);
    await page.goto("/stations/MARKET");
    await see(page, "This charger is virtual");
    await inspect(page, "demo-station");
    await press(page, "Plug in a car");
    await see(page, "Your car is on connector 1");
    assert.ok(Math.abs(await aheadMs()) < 60_000, "a car that only waits leaves the clock alone");
    await page.getByLabel("Spend at most").fill("4");
    await press(page, /^Prepay/);
    await see(page, "borrow one");
    await inspect(page, "demo-wallets");
    await press(page, "Demo driver");
    await see(page, "clock is running fast");
    await see(page, "You paid");

    const [session] = (await admin("/sessions?limit=1")).items;
    assert.deepEqual([session.stopReason, session.shortfall], ["budget", "0"]);
    assert.ok(BigInt(session.cost) > chg(4));
    assert.equal(await page.locator(".generated").count(), 0);
    await eventually(async () => (await request(demo, "GET", "/api/demo")).cars.length === 0);
    assert.ok((await aheadMs()) < 15 * 60_000, "4 EUR last for 12 minutes");
  });

  test("adds a station as the owner, admits it as the operator, and taps a card at its virtual charger", async (t) => {
    const owner = await signIn({ url: demo.url }, devAccount("stationOwner"));
    const wanted = {
      stationId: "NEW",
      name: "My drive",
      ratedPowerW: 9000,
      timeZone: "UTC",
      tariff: { perKwh: chg(1) },
    };
    const { id } = await request(owner, "POST", "/api/owner/admissions", wanted);
    const page = await visit(t, browser, demo.url);
    await page.goto("/");
    await press(page, "Demo operator");
    await follow(page, "Admissions");
    await press(page, /^Admit$/);
    await see(page, "Nobody is waiting");
    await press(page, "Switch role");
    await see(page, "With a wallet of your own");
    await inspect(page, "demo-roles");
    await press(page, "Demo owner");
    await see(page, "Includes generated sessions");
    await inspect(page, "demo-owner");

    const other = await signIn({ url: demo.url }, devAccount("driver"));
    await assert.rejects(request(other, "POST", "/api/demo/chargers", { stationId: "NEW" }), { status: 403 });
    await page.goto(`/owner/add/${id}`);
    await see(page, "No charger at hand?");
    await inspect(page, "demo-charger");
    await press(page, "Connect a virtual charger");
    await see(page, "The charger is online");

    await become(page, "Demo driver");
    await follow(page, /My drive/);
    await press(page, "Plug in a car");
    await see(page, "tap a card");
    await inspect(page, "demo-plugged-in");
    await press(page, /Tap .Demo card/);
    await see(page, "clock is running fast");
    await inspect(page, "demo-charging");
    await see(page, "You paid");
    const [session] = (await admin("/sessions?limit=1")).items;
    assert.deepEqual([session.funding, session.cost], ["deposit", `${chg(3)}`]);

    const tap = {
      stationId: "NEW",
      connectorId: 1,
      cardId: (await request(other, "GET", "/api/customer/cards")).items[0].id,
    };
    await assert.rejects(request(owner, "POST", "/api/demo/taps", tap), { code: "unknownCard" });
    await assert.rejects(request(other, "POST", "/api/demo/taps", { ...tap, connectorId: 9 }), {
      code: "unknownConnector",
    });
    await request(other, "PATCH", `/api/customer/cards/${tap.cardId}`, { blocked: true });
    await assert.rejects(request(other, "POST", "/api/demo/taps", tap), { code: "cardRefused" });
  });

  test("with a wallet of their own gets play money from the faucet", async (t) => {
    const account = privateKeyToAccount(generatePrivateKey());
    const page = await visit(t, browser, demo.url);
    await injectWallet(page, account, demo.rpcUrl);
    await page.goto("/stations/HARBOUR");
    await press(page, "Pick a role");
    await press(page, "Get 100 demo PEUR");
    await press(page, "Test Wallet");
    await see(page, "The play money is in your wallet");
    assert.equal((await request(demo, "GET", `/api/desk/accounts/${account.address}`)).stablecoin, "100000000");
  });

  test("comes back to the same history, and to the added charger until its password is replaced", async () => {
    const before = await admin("/sessions?limit=200");
    demo.command.signal("SIGINT");
    await demo.command.ended;
    demo = await launchDemo("visited", []);
    assert.deepEqual(await admin("/sessions?limit=200"), before);
    assert.ok((await getStation(demo, "NEW")).online);

    const owner = await signIn({ url: demo.url }, devAccount("stationOwner"));
    await request(owner, "PATCH", "/api/owner/stations/NEW", { password: "for a real charger" });
    const plugIn = () => request(demo, "POST", "/api/demo/cars", { stationId: "NEW", connectorId: 1 });
    await eventually(() =>
      plugIn().then(
        () => false,
        ({ code }) => code === "notVirtual",
      ),
    );
  });
});
