import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { WebSocket } from "ws";
import { stationKey } from "../../backend/contract/ids.ts";
import { hashPassword } from "../../backend/ocpp/password.ts";
import { follow } from "../../backend/sdk/follow.ts";
import { request, signIn } from "../../backend/sdk/index.ts";
import { MAX_IN_FLIGHT, startDispatcher } from "../../backend/stations/bulk/dispatcher.ts";
import { BLANK_SETTINGS } from "../../backend/stations/settings.ts";
import { replaceAdmission } from "../../backend/store/chain/admissions.ts";
import { insertStation } from "../../backend/store/stations/stations.ts";
import { basic, PASSWORD } from "../support/central-system.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();
const [account, stranger] = [await net.driver(0), await net.driver(0)];
const owner = await signIn(net.client, account);
const services = () => net.network.app.services;
const RUNS = "/api/owner/bulk-runs";
const launch = (command, stationIds, input = {}) => request(owner, "POST", RUNS, { command, input, stationIds });
const named = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}-${index}`);

/** Writes stations straight to the database, as if each had been admitted and configured. */
async function seed(ids, ownerOf = () => account) {
  const known = { ...BLANK_SETTINGS, passwordHash: await hashPassword(PASSWORD), ocppVersion: "1.6", cutOffBlind: 0 };
  await services().store.write(async ({ db }) => {
    for (const [index, id] of ids.entries()) {
      const [key, { address }] = [stationKey(id), ownerOf(index)];
      await replaceAdmission(db, key, { key, owner: address, ratedPowerW: 1, tariffId: 1, active: 1, suspended: 0 });
      await insertStation(db, { ...known, id, key, name: id, setUpBy: address, createdAtMs: 0 });
    }
  });
}

/** Bare sockets, which answer each call with the status that `answer` comes to. */
async function connect(t, ids, answer) {
  for (let at = 0; at < ids.length; at += 100) {
    const batch = ids.slice(at, at + 100).map(async (id) => {
      const headers = { authorization: basic(id, PASSWORD) };
      const socket = new WebSocket(`${net.url.replace("http", "ws")}/ocpp/${id}`, "ocpp1.6", { headers });
      t.after(() => socket.terminate());
      await once(socket, "open");
      socket.on("error", () => {});
      socket.on("message", async (data) => {
        const [type, messageId, action] = JSON.parse(data);
        // The server also asks for the statuses, which is no part of a run.
        if (action === "TriggerMessage") socket.send(JSON.stringify([4, messageId, "NotImplemented", "", {}]));
        else if (type === 2) socket.send(JSON.stringify([3, messageId, { status: await answer(id) }]));
      });
      socket.send(JSON.stringify([2, "1", "Heartbeat", {}]));
      await once(socket, "message");
    });
    await Promise.all(batch);
  }
}

async function outcome({ id }) {
  let run = null;
  for await (run of follow(owner, `${RUNS}/${id}`)) if (run.status === "completed") break;
  const results = [];
  while (results.length < run.total)
    results.push(...(await request(owner, "GET", `${RUNS}/${id}/results?limit=200&offset=${results.length}`)).items);
  return { ...run, results };
}

test("a run over 1,000 stations reports each, and two nodes send no command twice", async (t) => {
  const ids = named("FLEET", 1000);
  const KINDS = { 0: "foreign", 1: "unknown", 2: "offline", 3: "offline", 4: "refusing" };
  const kindOf = (id) => KINDS[Number(id.split("-")[1]) % 10] ?? "accepting";
  const existing = ids.filter((id) => kindOf(id) !== "unknown");
  await seed(existing, (index) => (kindOf(existing[index]) === "foreign" ? stranger : account));
  const received = [];
  await connect(
    t,
    existing.filter((id) => kindOf(id) !== "offline"),
    (id) => {
      received.push(id);
      return kindOf(id) === "refusing" ? "Rejected" : "Accepted";
    },
  );
  const { nodeId } = services();
  t.mock.method(services().cluster, "liveNodes", () => [nodeId, "second"]);
  const second = startDispatcher({ ...services(), nodeId: "second" }, services().cluster);
  t.after(second.stop);

  const response = await fetch(net.url + RUNS, {
    method: "POST",
    headers: { authorization: `Bearer ${owner.token}`, "content-type": "application/json" },
    body: JSON.stringify({ command: "restart", stationIds: [...ids, ids[5]] }),
  });
  second.wake();
  assert.equal(response.status, 202);
  const { id, counts, results } = await outcome(await response.json());
  assert.deepEqual(counts, { pending: 0, sent: 500, offline: 200, error: 100, skipped_forbidden: 200 });
  const STATUSES = { accepting: "sent", offline: "offline", refusing: "error" };
  assert.deepEqual(
    results.map(({ stationId, status }) => [stationId, status]),
    ids.map((one) => [one, STATUSES[kindOf(one)] ?? "skipped_forbidden"]),
  );
  assert.deepEqual([results[4].code, results[5].result], ["rejected", { status: "Accepted" }]);
  assert.deepEqual(received.sort(), ids.filter((one) => ["accepting", "refusing"].includes(kindOf(one))).sort());
  const senders = services().store.db.selectFrom("bulkItems").select("nodeId").distinct().where("runId", "=", id);
  assert.equal((await senders.where("status", "=", "sent").execute()).length, 2);
});

for (const [command, isRepeated] of [
  ["restart", false],
  ["clear-cache", true],
]) {
  test(`a run of ${command} outlives a crash, and what was in flight is ${isRepeated ? "" : "not "}sent again`, async (t) => {
    const ids = named(command, MAX_IN_FLIGHT + 8);
    await seed(ids);
    const before = [];
    await connect(t, ids, (id) => new Promise(() => before.push(id)));
    const run = await launch(command, ids);
    await eventually(() => before.length >= MAX_IN_FLIGHT);
    // As in a crash, nothing more reaches the disk.
    t.mock.method(services().store, "write", () => Promise.reject(new Error("crashed")));
    await net.network.restart();
    assert.equal(before.length, MAX_IN_FLIGHT);

    const later = [];
    await connect(t, ids, (id) => later.push(id) && "Accepted");
    const { results } = await outcome(run);
    const isDoubtful = (id) => !isRepeated && before.includes(id);
    assert.deepEqual(later.sort(), ids.filter((id) => !isDoubtful(id)).sort());
    assert.deepEqual(
      results.map(({ status, code }) => [status, code]),
      ids.map((id) => (isDoubtful(id) ? ["error", "interrupted"] : ["sent", null])),
    );
  });
}

test("a run with a bad input is refused whole, and a secret is neither shown nor kept", async () => {
  await assert.rejects(launch("restart", ["FLEET-5"], { when: "soon" }), { status: 400, message: /^input.when/ });
  await assert.rejects(launch("change-password", ["FLEET-5"], { password: PASSWORD }), { status: 400 });
  const run = await outcome(await launch("set-configuration", ["FLEET-2"], { key: "WifiPassword", value: "s3cret" }));
  const stored = await services().store.db.selectFrom("bulkRuns").selectAll().execute();
  assert.doesNotMatch(JSON.stringify([run, stored]), /s3cret/);
  assert.equal(run.input.key, "WifiPassword");
});
