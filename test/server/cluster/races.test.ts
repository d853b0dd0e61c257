import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { sql } from "kysely";
import { request, signIn, startSession, withdrawDeposit } from "../../../backend/sdk/index.ts";
import { guards } from "../../../backend/store/guards.ts";
import { findSession } from "../../../backend/store/sessions/sessions.ts";
import { reviewSite } from "../../../backend/vehicles/smart/review.ts";
import { cardHolder, uid } from "../../support/card-holder.ts";
import { startListener } from "../../support/listener.ts";
import { chg, eventually } from "../../support/network.ts";
import { noPostgres } from "../../support/postgres.ts";
import { noRedis } from "../../support/redis.ts";
import { startTwoNodes } from "../../support/two-nodes.ts";

describe("two nodes at once", { skip: noPostgres || noRedis }, async () => {
  // The server never ends a frozen transaction here, so whatever waits for one waits for good.
  const { net, second, a, b, chargerOnSecond } = await startTwoNodes("?idle_in_transaction_session_timeout=86400000");

  /** Halts the node's next job that makes a session, once its checks have passed and its rows are written. */
  function freezeInMidWrite(t, node) {
    const [frozen, thawed] = [Promise.withResolvers(), Promise.withResolvers()];
    const emit = node.emitSessionEvent;
    const { mock } = t.mock.method(node, "emitSessionEvent", async (tx, type, session) => {
      mock.restore();
      await emit(tx, type, session);
      await sql`select 1`.execute(tx.db);
      frozen.resolve();
      await thawed.promise;
    });
    t.after(thawed.resolve);
    return { isFrozen: frozen.promise, thaw: thawed.resolve };
  }

  test("while one node is frozen in mid-write, the other's chargers go on, for the same driver and webhook", async (t) => {
    const [stuck, other, holder] = [await net.charger(), await chargerOnSecond(), await cardHolder(net)];
    const listener = await startListener(t);
    const hook = await net.admin("/webhooks", { url: listener.url, events: ["session.created"] });
    const { isFrozen, thaw } = freezeInMidWrite(t, a);
    const late = stuck.begin({ token: holder.token });
    await isFrozen;

    await other.reconnect();
    assert.equal((await other.call("Authorize", { idTag: holder.token })).idTagInfo.status, "Accepted");
    const charge = await other.begin({ token: holder.token });
    await net.advance(1800);
    await charge.sample(3000);
    await net.advance(600);
    await charge.end(4000);
    assert.equal((await net.reaches((await holder.sessions())[0], "settled")).cost, String(chg(4)));
    assert.equal((await b.health()).checks.database.status, "ok");
    const writing = sql`select from pg_stat_activity where state = 'idle in transaction' and backend_xid is not null
      and query = 'select 1'`;
    assert.equal((await writing.execute(b.store.db)).rows.length, 1);

    // Its event was written first and is committed last, and the webhook misses neither.
    thaw();
    assert.equal((await late).verdict, "Accepted");
    await eventually(() => listener.requests.length === 2);
    const events = listener.requests.map(({ body }) => JSON.parse(body));
    assert.deepEqual(
      events.map(({ sequence, data }) => [sequence, data.stationId]),
      [
        [1, other.id],
        [2, stuck.id],
      ],
    );
    await request(net.operator, "DELETE", `/api/admin/webhooks/${hook.id}`);
  });

  const locks = {
    session: (id) => sql`select from "sessions" where "id" = ${id} for update`,
    station: (_id, guard) => sql`select from "guards" where "name" = ${guard} for update`,
  };
  for (const [subject, lock] of Object.entries(locks)) {
    test(`a locked ${subject} holds up neither the readings nor the cut-offs of others`, async () => {
      const chargers = [await chargerOnSecond(), await chargerOnSecond()];
      const [locked, free] = [
        await net.pay(chargers[0], { prepayment: 3 }),
        await net.pay(chargers[1], { prepayment: 3 }),
      ];
      const charges = [await chargers[0].begin(locked.start), await chargers[1].begin(free.start)];
      await net.advance(60);
      const [holding, done] = [Promise.withResolvers(), Promise.withResolvers()];
      const job = a.store.write(async ({ db }) => {
        await lock(locked.id, guards.station(chargers[0].id)).execute(db);
        holding.resolve();
        await done.promise;
      });
      await holding.promise;
      const waiting = charges[0].sample(300);
      await charges[1].sample(300);
      await net.advance(1200);
      await second.catchUp();
      await eventually(() => chargers[1].stops.length > 0);
      done.resolve();
      await Promise.all([job, waiting]);
      assert.equal((await findSession(b.store.db, locked.id)).usage.energyWh, 300);
    });
  }

  test("one deposit pays for only one of two starts", async (t) => {
    const [first, other, holder] = [await net.charger(), await chargerOnSecond(), await cardHolder(net, 30, 30)];
    const { isFrozen, thaw } = freezeInMidWrite(t, a);
    const loser = first.begin({ token: holder.token });
    await isFrozen;
    assert.equal((await other.begin({ token: holder.token })).verdict, "Accepted");
    thaw();
    assert.notEqual((await loser).verdict, "Accepted");
    assert.deepEqual(
      (await holder.sessions()).map(({ stationId }) => stationId),
      [other.id],
    );
  });

  test("a deposit that is being withdrawn on one node pays for no start on the other", async (t) => {
    const [charger, holder] = [await chargerOnSecond(), await cardHolder(net, 30, 30)];
    const { isFrozen, thaw } = freezeInMidWrite(t, b);
    const loser = charger.begin({ token: holder.token });
    await isFrozen;
    await withdrawDeposit(holder.client, holder.driver, { amount: chg(30) });
    thaw();
    assert.notEqual((await loser).verdict, "Accepted");
  });

  test("a fleet's starts on both nodes set aside no more than its deposit", async () => {
    const holder = await cardHolder(net, 50, 10, 100);
    const starts = [];
    for (let index = 0; index < 6; index++) {
      const charger = await (index % 2 ? chargerOnSecond() : net.charger());
      const { token } = await request(holder.client, "POST", "/api/customer/cards", { token: uid(), name: "Van" });
      for (const connectorId of [1, 2]) starts.push(() => charger.begin({ token, connectorId }));
    }
    const begun = await Promise.all(starts.map((start) => start()));
    assert.equal(begun.filter(({ verdict }) => verdict === "Accepted").length, 5);
    assert.equal(new Set(begun.map(({ transactionId }) => transactionId)).size, 12);
  });

  test("one connector is sold to only one of two drivers", async (t) => {
    const charger = await chargerOnSecond();
    const order = async (url) =>
      startSession({ url }, await net.driver(), { stationId: charger.id, connectorId: 1, prepayment: chg(10) });
    const { isFrozen, thaw } = freezeInMidWrite(t, a);
    const loser = order(net.url);
    await isFrozen;
    await order(second.url);
    thaw();
    await assert.rejects(loser, /is busy/);
  });

  test("a node that planned a site before another took it over raises no limit", async (t) => {
    const early = await net.virtualCharger({ version: "2.0.1" });
    const later = await net.virtualCharger({ version: "2.0.1", owner: early.station.owner.address });
    const site = { name: "Depot", powerLimitW: 11_000, stationIds: [early.id, later.id] };
    const { id } = await request(await signIn(net.client, early.station.owner), "POST", "/api/owner/locations", site);
    await net.network.app.catchUp();
    const plans = () => a.store.db.selectFrom("plans").selectAll().execute();
    const limitsW = async () => (await plans()).map(({ plan }) => JSON.parse(plan).periods.at(-1)?.powerW);

    // The leader has decided to give the first car all the power, and halts before it stores that.
    const [frozen, thawed, ended] = [Promise.withResolvers(), Promise.withResolvers(), Promise.withResolvers()];
    const { write } = a.store;
    const { mock } = t.mock.method(a.store, "write", async (job, options) => {
      if (options?.guard !== guards.site(id)) return write(job, options);
      mock.restore();
      frozen.resolve();
      await thawed.promise;
      const written = write(job, options);
      ended.resolve(written.then(() => "stored", String));
      return written;
    });
    t.after(thawed.resolve);
    for (const charger of [early, later]) {
      const session = await net.order(charger);
      await charger.plugIn(1, { energyWh: 50_000, durationSeconds: 18_000 });
      await net.reaches(session, "charging");
      await frozen.promise;
    }
    await second.catchUp();
    const caches = { meterings: new Map(), rejectedHolds: new Map(), endpointPolls: new Map() };
    await reviewSite({ ...b, ...caches }, { id, limitW: 11_000, stationIds: site.stationIds });
    assert.deepEqual(await limitsW(), [5500, 5500]);

    thawed.resolve();
    assert.match(await ended.promise, /another node has taken over/);
    await net.advance(30);
    assert.deepEqual(await limitsW(), [5500, 5500]);
  });
});
