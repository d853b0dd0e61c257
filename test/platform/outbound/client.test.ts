import assert from "node:assert/strict";
import { test } from "node:test";
import { parseRange } from "../../../backend/platform/outbound/addresses.ts";
import { createOutbound } from "../../../backend/platform/outbound/client.ts";
import { startListener } from "../../support/listener.ts";

/* Every URL that is requested here leads to a listener of the test's own. */

const allowedRanges = [parseRange("127.0.0.1")];
const resolve = async () => [{ address: "127.0.0.1", family: 4 }];
const open = createOutbound({ allowedRanges, resolve });
const PATIENT = { timeoutMs: 60_000 };

test("loopback is reached in no spelling, until the operator allows it", async (t) => {
  const listener = await startListener(t);
  const hosts = ["127.0.0.1", "127.1", "0x7f.1", "2130706433", "0177.0.0.1", "①②⑦.0.0.1", "LOCALHOST.", "hook.test"];
  const urls = hosts.map((host) => `http://${host}:${listener.port}/`);
  for (const url of [...urls, `http://[::ffff:127.0.0.1]:${listener.port}/`])
    await assert.rejects(createOutbound({ resolve }).request({ url }), { reason: "forbiddenAddress" }, url);
  assert.equal(listener.connections, 0);

  for (const url of urls) assert.equal(String((await open.request({ url, ...PATIENT })).body), "ok", url);
});

test("a name is looked up once for each request, and that answer is the one that is judged and used", async (t) => {
  const listener = await startListener(t);
  const answers = [[{ address: "127.0.0.1", family: 4 }], [], [{ address: "::ffff:127.0.0.1", family: 6 }]];
  const url = `http://hook.test:${listener.port}/`;
  const outbound = createOutbound({ allowedRanges, resolve: async () => answers.shift() });
  await outbound.request({ url, ...PATIENT });
  assert.equal(answers.length, 2);
  await assert.rejects(outbound.request({ url }), { reason: "forbiddenAddress" });
  await assert.rejects(createOutbound({ resolve: async () => answers.shift() }).request({ url }), {
    reason: "forbiddenAddress",
  });
  assert.deepEqual(
    listener.requests.map(({ headers }) => headers.host),
    [`hook.test:${listener.port}`],
  );
});

test("only plain http and https URLs pass the check", () => {
  const bad = [
    "",
    "hook.test",
    "file:///x",
    "ftp://hook.test",
    "https://a:b@hook.test",
    `http://a/${"x".repeat(2000)}`,
  ];
  for (const url of bad) assert.throws(() => open.check(url), { reason: "invalidUrl" });
  assert.equal(open.check(" HTTPS://Hook.test/a?b ").href, "https://hook.test/a?b");
});

test("a redirect is not followed", async (t) => {
  const target = await startListener(t);
  const { url } = await startListener(t, (response) => response.writeHead(307, { location: target.url }).end());
  assert.equal((await open.request({ url, method: "POST", body: "x", ...PATIENT })).status, 307);
  assert.equal(target.connections, 0);
});

test("a reply that is too long, too slow or no HTTP fails with its reason", async (t) => {
  const listener = await startListener(t, (response) => response.write("x".repeat(101)));
  const { url } = listener;
  await assert.rejects(open.request({ url, maxReplyBytes: 100, ...PATIENT }), { reason: "tooLarge" });
  await assert.rejects(open.request({ url, timeoutMs: 200 }), { reason: "timeout" });
  assert.equal((await open.request({ url, maxReplyBytes: 0, ...PATIENT })).status, 200);
  await assert.rejects(open.request({ url: url.replace("http", "https"), ...PATIENT }), { reason: "unreachable" });

  listener.answer = (response) => response.writeHead(101, { connection: "upgrade", upgrade: "other" }).flushHeaders();
  await assert.rejects(open.request({ url, ...PATIENT }), { reason: "unreachable" });
});
