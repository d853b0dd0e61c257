import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { generatePrivateKey } from "viem/accounts";
import { readSettings } from "../../backend/cli/read-settings.ts";
import { SETTINGS } from "../../backend/cli/settings.ts";
import { DevChain } from "../../backend/simulator/dev-chain.ts";
import { devKey } from "../../backend/simulator/dev-keys.ts";
import { startEmbeddedChain } from "../../backend/simulator/embedded-chain.ts";
import { eventually } from "../support/network.ts";
import { chargecoin, launch, scratchFile } from "../support/processes.ts";

const SECRET = "s3cret-provider-key";

const chain = await startEmbeddedChain();
const deployment = await new DevChain(chain.rpcUrl).deploy();

/** A provider with the key in its path, which it quotes when it refuses. */
let isRefusing = false;
const provider = createServer(async (request, response) => {
  if (isRefusing) return response.writeHead(404).end(`Cannot POST ${request.url}`);
  const body = Buffer.concat(await request.toArray());
  const headers = { "content-type": "application/json" };
  response.writeHead(200, headers).end(await (await fetch(chain.rpcUrl, { method: "POST", headers, body })).text());
});
await once(provider.listen(0, "127.0.0.1"), "listening");
after(() => provider.close() && chain.stop());

const env = {
  RPC_URL: `http://127.0.0.1:${provider.address().port}/v2/${SECRET}`,
  DEPLOYMENT_FILE: scratchFile("deployment.json", `\ufeff${JSON.stringify({ ...deployment, note: "extra" })}\r\n`),
  ORACLE_KEY: devKey("oracle"),
  DATABASE_URL: "data/chargecoin.sqlite",
  OPERATOR_TOKEN: "0123456789abcdef".repeat(2),
  PORT: "0",
};

const namesAtFault = (changes) => readSettings({ ...env, ...changes }).faults?.map((fault) => fault.split(":")[0]);

test("the manual has a row for every setting", () => {
  const manual = readFileSync(join(import.meta.dirname, "../../docs/deployment.md"), "utf8");
  assert.deepEqual(
    Object.keys(SETTINGS).filter((name) => !manual.includes(`| \`${name}\` |`)),
    [],
  );
});

test("every fault is named at once, and no value is repeated", async () => {
  const wrong = { RPC_URL: `ws://${SECRET}`, ORACLE_KEY_FILE: SECRET, DATABASE_URL: `mysql://a:${SECRET}@b/c` };
  const { code, stderr } = await chargecoin(["serve"], { ...wrong, PORT: SECRET, MIN_RELAYED_CLAIM_CHG: SECRET });
  assert.equal(code, 1);
  assert.deepEqual(
    new Set(stderr.match(/(?<=^ {2})\w+(?=:)/gm)),
    new Set([...Object.keys(wrong), "DEPLOYMENT_FILE", "OPERATOR_TOKEN", "PORT", "MIN_RELAYED_CLAIM_CHG"]),
  );
  assert.ok(!stderr.includes(SECRET));
});

test("settings are checked against each other", () => {
  assert.equal(namesAtFault({}), undefined);
  assert.deepEqual(namesAtFault({ ORACLE_KEY: " " }), ["ORACLE_KEY"]);
  assert.deepEqual(namesAtFault({ ORACLE_KEY_FILE: scratchFile("oracle.key", env.ORACLE_KEY) }), ["ORACLE_KEY"]);
  assert.deepEqual(namesAtFault({ TLS_CERT_FILE: env.DEPLOYMENT_FILE }), ["TLS_CERT_FILE", "TLS_KEY_FILE"]);
  assert.deepEqual(namesAtFault({ PUBLIC_URL: "https://charge.example/app" }), ["PUBLIC_URL"]);
});

test("a mistyped server URL is refused under its own name, and never taken for a file", () => {
  const mistyped = [
    "postgres//db/main",
    "postgres//me:pw@db/main",
    "//me:pw@db/main",
    "my-user:pw@db/main",
    "postgresql+tls://db/main",
    "host=db dbname=main",
  ];
  for (const DATABASE_URL of mistyped) assert.deepEqual(namesAtFault({ DATABASE_URL }), ["DATABASE_URL"], DATABASE_URL);
  for (const DATABASE_URL of ["postgres/main.sqlite", "/home/me@work/main.sqlite", "C:\\me@work\\main.sqlite"])
    assert.equal(namesAtFault({ DATABASE_URL }), undefined, DATABASE_URL);

  const withPassword = (password) =>
    namesAtFault({ DATABASE_URL: "postgres://db/main", REDIS_URL: `redis://:${password}@cache` });
  assert.deepEqual(["50%off", "a#b", "50%25off"].map(withPassword), [["REDIS_URL"], ["REDIS_URL"], undefined]);
});

test("a development key is refused on any chain but a local one", () => {
  const DEPLOYMENT_FILE = scratchFile("public.json", JSON.stringify({ ...deployment, chainId: 8453 }));
  for (const ORACLE_KEY of [devKey("oracle"), "1".padStart(64, "0")]) {
    assert.match(readSettings({ ...env, DEPLOYMENT_FILE, ORACLE_KEY }).faults[0], /^ORACLE_KEY: .*development key/);
  }
  assert.equal(namesAtFault({ DEPLOYMENT_FILE, ORACLE_KEY: generatePrivateKey() }), undefined);
});

test("a failure to start names the settings behind it", async () => {
  const cases = [
    [{ ORACLE_KEY: generatePrivateKey() }, /ORACLE_KEY do not agree: .*the contract's oracle is/],
    [{ PORT: String(provider.address().port) }, /PORT: .*in use/],
    [{ DATABASE_URL: scratchFile("notes.txt", "no database ".repeat(100)) }, /DATABASE_URL: /],
    [{ PLUGIN_FILE: scratchFile("plugin.mjs", "export default 1") }, /PLUGIN_FILE: .*must be a function/],
  ];
  for (const [changes, cause] of cases) {
    const { code, stderr } = await chargecoin(["serve"], { ...env, ...changes });
    assert.equal(code, 1);
    assert.match(stderr, cause);
  }
});

test("it serves from a Windows env file, has no demo routes, keeps its secrets, and stops in good order", async () => {
  const lines = Object.entries({ ...env, PORT: "outranked" }).map(([name, value]) => `${name}='${value}' \r\n`);
  const envFile = scratchFile("server.env", Buffer.from(`\ufeff${lines.join("")}`, "utf16le"));
  const server = launch(["serve", "--env-file", envFile], { PORT: "0", LOG_LEVEL: "debug", POLL_INTERVAL_MS: "50" });
  const [, url] = await server.prints(/"url":"([^"]+)".*"serving"/);

  const headers = { authorization: `Bearer ${env.OPERATOR_TOKEN}` };
  assert.equal((await fetch(`${url}/api/admin/sessions`, { headers })).status, 200);
  assert.equal((await fetch(`${url}/api/demo/clock`, { method: "POST", headers })).status, 404);

  isRefusing = true;
  const health = await eventually(async () => {
    const text = await (await fetch(`${url}/api/health`)).text();
    return text.includes("Cannot POST") && text;
  });
  await fetch(`${url}/api/customer/accounts/${deployment.contract}`);
  const refusedStart = await chargecoin(["serve"], { ...env, DATABASE_URL: "data/new.sqlite" });
  assert.match(refusedStart.stderr, /RPC_URL: /);

  server.signal("SIGTERM");
  const { code, stdout, stderr } = await server.ended;
  assert.equal(code, 0);
  assert.match(stdout, /Cannot POST.*"stopped"/s);
  for (const secret of [SECRET, env.ORACLE_KEY.slice(2), env.OPERATOR_TOKEN]) {
    assert.ok(![health, stdout, stderr, refusedStart.stderr].join().includes(secret));
  }
});
