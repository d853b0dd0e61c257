import assert from "node:assert/strict";
import { test } from "node:test";
import { FLAGS } from "../../backend/accounts/flags/registry.ts";
import { resolveFlag } from "../../backend/accounts/flags/resolve.ts";
import { follow, request, signIn } from "../../backend/sdk/index.ts";
import { startNetwork } from "../support/network.ts";

const net = await startNetwork();
const station = await net.station();
const owner = await signIn(net.client, station.owner);
const [[key, { default: usual }]] = Object.entries(FLAGS);
const set = (below, value) => request(net.operator, "PATCH", `/api/admin${below}/flags`, { flags: { [key]: value } });

test("a flag goes by the station, the user, the owner, the network and the default, in that order", async () => {
  const subject = { stationId: station.id, user: (await net.driver(0)).address };
  const resolve = (asked = subject) => resolveFlag(net.network.app.services.store.db, key, asked);
  const levels = [
    "",
    `/users/${station.owner.address}`,
    `/users/${subject.user.toLowerCase()}`,
    `/stations/${station.id}`,
  ];
  let expected = usual;
  for (const level of levels) {
    assert.equal(await resolve(), expected, level);
    expected = !expected;
    await set(level, expected);
  }
  assert.deepEqual([await resolve(), await resolve({ stationId: "another" })], [expected, !usual]);
  assert.equal((await net.admin("/flags/overrides")).items.length, 3);
  for (const level of levels.toReversed()) {
    await set(level, null);
    expected = !expected;
    assert.equal(await resolve(), expected, level);
  }
});

test("a flag's change is pushed live, and audited", async () => {
  const stream = follow(owner, "/api/flags");
  assert.equal((await stream.next()).value.flags[key], usual);
  await set(`/users/${station.owner.address}`, !usual);
  assert.equal((await stream.next()).value.flags[key], !usual);
  await stream.return();
  const [{ before, after }] = (await net.admin("/audit-log")).items;
  assert.deepEqual(
    [before[key], after[key]],
    [
      { value: usual, source: "default" },
      { value: !usual, source: "user" },
    ],
  );
});

test("an unknown flag or station, or a wrong value, changes nothing", async () => {
  const flags = { [key]: !usual, constructor: true };
  await assert.rejects(request(net.operator, "PATCH", "/api/admin/flags", { flags }), { code: "unknownFlag" });
  await assert.rejects(set("", "yes"), { status: 400, message: /expected boolean/ });
  await assert.rejects(set("/stations/nowhere", true), { status: 404 });
  assert.equal((await net.admin("/flags")).flags[key].source, "default");
});
