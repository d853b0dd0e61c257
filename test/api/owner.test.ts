import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { CompiledQuery } from "kysely";
import { readSheet } from "read-excel-file/node";
import { FREE_TARIFF } from "../../backend/domain/pricing/tariff.ts";
import { send } from "../../backend/sdk/client.ts";
import { follow } from "../../backend/sdk/follow.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { devAccount } from "../../backend/simulator/dev-keys.ts";
import { rebuildRevenue } from "../../backend/store/sessions/revenue.ts";
import { listSessions } from "../../backend/store/sessions/sessions.ts";
import { PASSWORD } from "../support/central-system.ts";
import { chg, startNetwork } from "../support/network.ts";
import { storeSessions } from "../support/stored-sessions.ts";

const net = await startNetwork();
const { services } = net.network.app;
const get = (client, path, query = {}) => request(client, "GET", `${path}?${new URLSearchParams(query)}`);

async function person(wallet) {
  const account = wallet ?? (await net.driver(0));
  return { ...(await signIn(net.client, account)), address: account.address };
}

/** Replaces the blocks that `act` causes with empty ones. */
async function thenLost(act) {
  const before = await services.client.getBlockNumber();
  await act();
  const depth = Number((await services.client.getBlockNumber()) - before);
  await net.network.chain.control.request({ method: "anvil_reorg", params: [depth, []] });
  await net.network.app.catchUp();
}

describe("revenue", () => {
  const revenue = (owner, query) => get(owner, "/api/owner/revenue", query);

  test("every bucket is the exact sum of the sessions on its local dates, also after a rebuild", async () => {
    const owner = await person();
    const session = fc.record({
      stationId: fc.constantFrom("A", "B"),
      status: fc.constantFrom("settled", "settled", "settled", "cancelled"),
      createdAtMs: fc.integer({ min: Date.parse("2025-03-20"), max: Date.parse("2025-04-12") }),
      energyWh: fc.nat(90_000),
      cost: fc.bigInt(0n, 2n ** 96n - 1n),
    });
    const sessions = (await fc.sample(session, { seed: 5, numRuns: 600 })).map((it) => ({
      ...it,
      owner: owner.address,
    }));
    await storeSessions(services, sessions);

    async function check() {
      for (const timeZone of ["Europe/Berlin", "Asia/Kathmandu", "Australia/Lord_Howe", "America/Santiago"]) {
        const { format } = new Intl.DateTimeFormat("sv", { timeZone });
        for (const query of [{ bucket: "day" }, { bucket: "week", stationId: "A" }, { bucket: "month" }]) {
          const { buckets } = await revenue(owner, { ...query, timeZone, lastDate: "2025-04-15" });
          const expected = buckets.map(() => ({ sessions: 0, energyWh: 0, revenue: "0" }));
          for (const { status, stationId, createdAtMs, energyWh, cost } of sessions) {
            if (status !== "settled" || (query.stationId ?? stationId) !== stationId) continue;
            const date = format(createdAtMs);
            const sum = expected[buckets.findLastIndex(({ firstDate }) => firstDate <= date)];
            sum.sessions++;
            sum.energyWh += energyWh;
            sum.revenue = String(BigInt(sum.revenue) + cost);
          }
          assert.deepEqual(
            buckets.map(({ firstDate, from, to, ...sums }) => sums),
            expected,
          );
        }
      }
    }
    await check();
    await services.store.write(({ db }) => db.updateTable("revenue").set({ chg: 1 }).execute());
    await services.store.write(({ db }) => rebuildRevenue(db));
    await check();
  });

  test("a running period is compared with as much of the one before, in the profile's zone", async () => {
    const owner = await person();
    const nowMs = net.network.clock.nowMs();
    // A zone in which it is about noon.
    const hours = new Date(nowMs).getUTCHours() - 12;
    const timeZone = `Etc/GMT${hours < 0 ? "" : "+"}${hours}`;
    await request(owner, "PATCH", "/api/profile", { timeZone });
    const sold = (hoursAgo, energyWh, cost) => ({
      owner: owner.address,
      stationId: "A",
      energyWh,
      cost,
      createdAtMs: nowMs - hoursAgo * 3600_000,
    });
    await storeSessions(services, [sold(1, 1500, 2n), sold(25, 1000, 3n), sold(20, 9000, 9n)]);
    assert.deepEqual((await revenue(owner, { count: 1 })).trend, { energyPercent: 50, revenuePercent: -33.3 });
    assert.deepEqual((await revenue(owner)).trend, { energyPercent: null, revenuePercent: null });
    assert.equal((await revenue(await person(), { stationId: "A" })).total.sessions, 0);
    await assert.rejects(revenue(owner, { lastDate: "2025-02-30" }), /lastDate/);
  });

  test("a settlement that leaves the chain and is sent again counts once", async () => {
    const charger = await net.charger();
    const paid = await net.pay(charger);
    const charge = await charger.begin(paid.start);
    await net.advance(1800);
    await thenLost(() => charge.end(6000).then(() => net.reaches(paid, "settled")));
    await net.reaches(paid, "settled");
    const { total } = await revenue(await person(charger.station.owner));
    assert.deepEqual([total.sessions, total.energyWh, total.revenue], [1, 6000, `${chg(6)}`]);
  });
});

describe("sessions", () => {
  const download = async (client, path) => Buffer.from(await (await send(client, path, {})).arrayBuffer());

  test("an export holds its reader's sessions in the range, once each, exactly and in local time", async () => {
    const [station, driver] = [await net.station({ name: "=SUM(A1) Café" }), await person()];
    const owner = await person(station.owner);
    const sold = { stationId: station.id, owner: owner.address, energyWh: 1234, cost: chg(12) + 1n };
    const createdAtMs = Date.parse("2025-06-30T20:00Z");
    await storeSessions(services, [
      ...Array(600).fill({ ...sold, createdAtMs }),
      { ...sold, createdAtMs: createdAtMs + 1000, driver: driver.address },
    ]);

    const query = "timeZone=Asia/Kolkata&from=2025-06-30T20:00:00Z&to=2025-06-30T20:00:01Z";
    const rows = parse(await download(owner, `/api/owner/sessions.csv?${query}`), { bom: true, columns: true });
    assert.deepEqual([rows.length, new Set(rows.map((row) => row.Session)).size], [600, 600]);
    assert.partialDeepStrictEqual(rows[0], {
      "Created (Asia/Kolkata)": "2025-07-01 01:30:00",
      Station: "'=SUM(A1) Café",
      "Energy (kWh)": "1.234",
      "Revenue (CHG)": "12.000000000000000001",
    });

    const [titles, [created, ...cells], ...more] = await readSheet(
      await download(driver, "/api/customer/sessions.xlsx"),
    );
    assert.deepEqual([titles[6], more.length], ["Cost (CHG)", 0]);
    assert.equal(Math.round(created / 1000), createdAtMs / 1000 + 1);
    assert.deepEqual(cells.slice(0, 6), ["=SUM(A1) Café", station.id, 1, "settled", 1.234, 12]);
    assert.equal((await readSheet(await download(driver, "/api/owner/sessions.xlsx"))).length, 1);
    await assert.rejects(download(net.client, "/api/owner/sessions.csv"), { status: 401 });
    assert.equal((await get(driver, "/api/customer/sessions")).items[0].stationName, "=SUM(A1) Café");
  });

  test("costs sort as numbers", async () => {
    const owner = await person();
    const costs = [9n, chg(100), 10n, chg(9)];
    await storeSessions(
      services,
      costs.map((cost) => ({ owner: owner.address, stationId: "A", createdAtMs: 1, cost })),
    );
    const { items } = await get(owner, "/api/owner/sessions", { sort: "cost", limit: 3 });
    assert.deepEqual(
      items.map(({ cost }) => BigInt(cost)),
      [chg(100), chg(9), 10n],
    );
  });

  const skip = services.store.kind !== "sqlite" && "it reads SQLite's plans";
  test("an owner's page is read from an index in its order", { skip }, async () => {
    const { db } = services.store;
    let query;
    const watched = db.withPlugin({
      transformQuery: ({ node, queryId }) => {
        query = db.getExecutor().compileQuery(node, queryId);
        return node;
      },
      transformResult: ({ result }) => result,
    });
    for (const sort of ["createdAt", "energyWh", "cost"]) {
      for (const filter of [{}, { stationId: "A" }, { status: "settled" }, { stationId: "A", status: "settled" }]) {
        await listSessions(watched, { owner: "0x1", ...filter, sort, order: "desc", limit: 9, offset: 0 });
        const { rows } = await db.executeQuery(
          CompiledQuery.raw(`explain query plan ${query.sql}`, [...query.parameters]),
        );
        const plan = rows.map(({ detail }) => detail).join("; ");
        // A sort by a figure then adds the live sessions, which are few however long the history.
        const [history, live] = plan.split("UNION ALL");
        assert.match(history, filter.stationId ? /\(stationId=\?\)/ : /\(owner=\?\)/);
        assert.doesNotMatch(history, /SCAN sessions|B-TREE FOR ORDER BY/);
        if (sort !== "createdAt") assert.match(live, /endedAtMs=\?\)/);
      }
      await listSessions(watched, { owner: "0x1", status: "charging", sort, order: "desc", limit: 9, offset: 0 });
      const rare = await db.executeQuery(CompiledQuery.raw(`explain query plan ${query.sql}`, [...query.parameters]));
      assert.match(rare.rows[0].detail, /owner=\? AND status=\?/);
    }
  });
});

describe("admission", async () => {
  const registrar = await person(devAccount("registrar"));
  const wanted = { name: "Yard", ratedPowerW: 11_000, timeZone: "Asia/Kolkata", tariff: { perKwh: 77n } };
  const ask = (owner, stationId, more) =>
    request(owner, "POST", "/api/owner/admissions", { ...wanted, stationId, ...more });
  const read = (owner, { id }) => get(owner, `/api/owner/admissions/${id}`);
  const admit = ({ stationKey, owner }) => net.send("registrar", "admitStation", stationKey, owner, 11_000, 1);
  const decline = (client, { id }) =>
    request(client, "POST", `/api/admin/admissions/${id}/decline`, { reason: "No meter" });
  const queue = async (search) => (await get(registrar, "/api/admin/admissions", { status: "pending", search })).items;

  test("asking first wins nothing: the chain's event completes one request and closes its rivals", async () => {
    const [squatter, owner] = [await person(), await person()];
    const [squat, asked] = [await ask(squatter, "YARD", { name: "Fake" }), await ask(owner, "YARD")];
    assert.partialDeepStrictEqual(await queue("yard"), [{ rivals: 1, tariffId: null }, { rivals: 1 }]);
    await net.send("registrar", "createTariff", { ...FREE_TARIFF, perKwh: 77n });
    assert.equal((await net.read("getTariff", (await queue("yard"))[0].tariffId)).perKwh, 77n);

    await admit(asked);
    assert.deepEqual([(await read(owner, asked)).status, (await read(squatter, squat)).status], ["admitted", "taken"]);
    assert.partialDeepStrictEqual(await get(owner, "/api/owner/stations/YARD"), {
      name: "Yard",
      timeZone: "Asia/Kolkata",
    });
    await assert.rejects(ask(squatter, "YARD"), { code: "stationExists" });
    await assert.rejects(read(squatter, asked), { status: 403 });
    await assert.rejects(request(squatter, "DELETE", `/api/owner/admissions/${asked.id}`), { status: 403 });
    await assert.rejects(decline(registrar, asked), { code: "alreadyDecided" });
  });

  test("the registrar is notified of a request, and its owner of the reason why it was declined", async () => {
    const owner = await person();
    const streams = [registrar, owner].map((client) => follow(client, "/api/events"));
    await Promise.all(streams.map((stream) => stream.next()));
    const asked = await ask(owner, "SHED");
    await assert.rejects(decline(owner, asked), { status: 403 });
    await decline(registrar, asked);
    for (const stream of streams) {
      for await (const notices of stream)
        if (notices.some(({ type, id }) => type === "admission" && id === asked.id)) break;
    }
    assert.partialDeepStrictEqual(await read(owner, asked), { status: "declined", reason: "No meter" });
    assert.equal((await ask(owner, "SHED")).status, "pending");
    await assert.rejects(ask(owner, "SHED"), { code: "alreadyRequested" });
  });

  test("a wallet has ten open requests, and none that the contract would refuse", async () => {
    const owner = await person();
    await assert.rejects(ask(owner, "X", { ratedPowerW: 2 ** 24 }), /ratedPowerW/);
    await assert.rejects(ask(owner, "X", { tariff: { perKwh: 2n ** 80n } }), /perKwh/);
    await assert.rejects(ask(owner, "X", { tariff: { offPeakEndMinute: 360 } }), /needs a timeZone/);
    const results = await Promise.allSettled(Array.from({ length: 12 }, (_, index) => ask(owner, `MANY-${index}`)));
    assert.deepEqual(
      results.flatMap(({ reason }) => reason?.status ?? []),
      [409, 409],
    );
    await request(owner, "DELETE", `/api/owner/admissions/${results.find(({ value }) => value).value.id}`);
    assert.equal((await ask(owner, "ONE-MORE")).status, "pending");
  });

  test("a station that was admitted before its owner asked is theirs at once", async () => {
    const owner = await person();
    const asked = await ask(owner, "EARLY");
    await request(owner, "DELETE", `/api/owner/admissions/${asked.id}`);
    await admit(asked);
    await assert.rejects(ask(await person(), "EARLY"), { code: "stationExists" });
    assert.equal((await ask(owner, "EARLY")).status, "admitted");
  });

  test("after a reorganisation a request waits again, and its password passes to nobody else", async () => {
    const [first, second] = [await person(), await person()];
    const [lost, won] = [await ask(first, "FORK"), await ask(second, "FORK", { name: "Second" })];
    await thenLost(async () => {
      await admit(lost);
      await request(first, "PATCH", "/api/owner/stations/FORK", { password: PASSWORD });
    });
    assert.equal((await queue("fork")).length, 2);
    await thenLost(async () => {
      await admit(lost);
      assert.equal((await get(first, "/api/owner/stations/FORK")).hasPassword, true);
    });
    await admit(won);
    assert.partialDeepStrictEqual(await get(second, "/api/owner/stations/FORK"), {
      name: "Second",
      hasPassword: false,
    });
  });
});
