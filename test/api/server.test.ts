import assert from "node:assert/strict";
import { test } from "node:test";
import { validate } from "@readme/openapi-parser";
import { createSiweMessage } from "viem/siwe";
import { z } from "zod";
import { ROUTES } from "../../backend/api/routes/index.ts";
import { getSession, request, signIn, stopSession } from "../../backend/sdk/index.ts";
import { eventually, startNetwork } from "../support/network.ts";

const net = await startNetwork();

test("the OpenAPI document is valid, and has every route with its id, scope and errors", async () => {
  const document = await request(net.client, "GET", "/api/openapi.json");
  const verdict = await validate(structuredClone(document), { resolve: { external: false } });
  assert.ok(verdict.valid, JSON.stringify(verdict.errors));

  const { paths } = document;
  for (const { method, path, summary, access } of ROUTES) {
    const { responses, ...operation } = paths[path][method];
    assert.equal(operation.summary, summary);
    assert.equal("429" in responses, path !== "/api/health", path);
    assert.equal("401" in responses && "403" in responses, access !== "anyone", path);
  }
  const ids = Object.values(paths).flatMap((methods) => Object.values(methods).map((each) => each.operationId));
  assert.equal(new Set(ids).size, ids.length);
  const { operationId, security } = paths["/api/owner/stations/{id}"].patch;
  assert.deepEqual([operationId, security[1]], ["patchOwnerStationsById", { apiToken: ["owner:write"] }]);
  const { required } = paths["/api/customer/quotes"].post.requestBody.content["application/json"].schema;
  assert.deepEqual(required, ["driver", "stationId", "connectorId", "prepayment"]);
});

test("every list is paged, unless its schema bounds it", () => {
  const lists = ROUTES.filter(({ method, reply }) => {
    const { type, maxItems, properties = {} } = z.toJSONSchema(reply, { io: "input", unrepresentable: "any" });
    return method === "get" && (type === "array" ? !maxItems : properties.items && !properties.items.maxItems);
  });
  assert.ok(lists.length > 10);
  const unpaged = lists.filter(({ query, reply }) => {
    const { limit, offset, before } = query?.shape ?? {};
    const isBounded = limit?.safeParse(undefined).data > 0 && !limit.safeParse("1001").success;
    return !(isBounded && (offset || before) && reply.shape?.hasMore);
  });
  assert.deepEqual(
    unpaged.map(({ path }) => path),
    [],
    "use `pageQuery` and `page()`",
  );
});

test("a request that cannot be read gets an error that names the cause", async () => {
  const post = async (body, type = "application/json") => {
    const reply = await fetch(`${net.url}/api/customer/quotes`, {
      method: "POST",
      headers: { "content-type": type },
      body,
    });
    return `${reply.status} ${(await reply.json()).error}`;
  };
  assert.match(await post("{"), /^400 .*JSON/);
  assert.match(await post("{}", "text/plain"), /^400 .*Content-Type/);
  assert.match(await post(JSON.stringify({ pad: "x".repeat(200_000) })), /^413 .*too large/);
  assert.match(
    await post(JSON.stringify({ driver: "0x12", prepayment: 5 })),
    /^400 driver: must be an address.*prepayment: .*base units/,
  );
  await assert.rejects(request(net.client, "GET", "/api/customer/stations/%E0"), { status: 400 });
  await assert.rejects(request(net.client, "GET", "/api/nothing"), { status: 404 });
});

test("a session's token opens that session and nothing else", async () => {
  const charger = await net.charger();
  const [mine, theirs] = [await net.pay(charger), await net.pay(charger, { connectorId: 2 })];
  assert.equal((await getSession(mine.bearer, mine.id)).id, mine.id);
  await assert.rejects(stopSession(mine.bearer, theirs.id), { status: 403 });
  await assert.rejects(stopSession(await signIn(net.client, mine.driver), theirs.id), { status: 403 });
  await assert.rejects(getSession(net.client, mine.id), { status: 401 });
  await assert.rejects(request(mine.bearer, "GET", `/api/admin/sessions/${mine.id}`), { status: 403 });
});

test("a sign-in message works once, and only for this site, chain, time and wallet", async () => {
  const [wallet, other] = [await net.driver(0), await net.driver(0)];
  async function signed(changes, signer = wallet) {
    const { nonce } = await request(net.client, "POST", "/api/auth/nonces");
    const fields = {
      address: wallet.address,
      chainId: 31337,
      domain: new URL(net.url).host,
      nonce,
      uri: net.url,
      version: "1",
    };
    const message = createSiweMessage({ ...fields, ...changes });
    return { message, signature: await signer.signMessage({ message }) };
  }
  const login = (body) => request(net.client, "POST", "/api/auth/sign-in", body);

  await assert.rejects(login(await signed({ domain: "example.com" })), /another site/);
  await assert.rejects(login(await signed({ chainId: 1 })), /another chain/);
  await assert.rejects(login(await signed({ expirationTime: new Date(0) })), /not valid at this time/);
  await assert.rejects(login(await signed({ notBefore: new Date("2999-01-01") })), /not valid at this time/);
  await assert.rejects(login(await signed({ nonce: "madeupnonce" })), /nonce/);
  await assert.rejects(login(await signed({}, other)), /signature/);

  const good = await signed({});
  const client = { url: net.url, token: (await login(good)).token };
  await assert.rejects(login(good), /nonce/);
  await request(client, "POST", "/api/auth/sign-out");
  await assert.rejects(request(client, "GET", "/api/customer/sessions"), { status: 401 });
});

test("only its owner changes a station, and a new password ends the old socket", async () => {
  const { id, station, rpc } = await net.charger();
  const patch = async (wallet, body) =>
    request(await signIn(net.client, wallet), "PATCH", `/api/owner/stations/${id}`, body);
  await assert.rejects(patch(await net.driver(0), { name: "Mine" }), { status: 403 });
  await assert.rejects(patch(station.owner, { timeZone: "Mars/Olympus" }), /timeZone/);

  await eventually(async () => (await patch(station.owner, {})).warnings[0]?.code === "cutOffBlind");
  assert.equal((await patch(station.owner, { name: "100% <b>Yard</b>" })).online, true);
  const search = async (text) =>
    (await request(net.client, "GET", `/api/customer/stations?search=${encodeURIComponent(text)}`)).items;
  assert.deepEqual(
    (await search("%")).map(({ name }) => name),
    ["100% <b>Yard</b>"],
  );

  await patch(station.owner, { password: "another:password:with:colons" });
  await eventually(() => rpc.state === 3);
});
