import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { request, signIn } from "../../backend/sdk/index.ts";
import { startNetwork } from "../support/network.ts";

const root = join(import.meta.dirname, "../..");
const net = await startNetwork();
const station = await net.station();
const owner = await signIn(net.client, station.owner);

async function runExamples(language, command, ...args) {
  const { token } = await request(owner, "POST", "/api/tokens", { name: "Docs", scopes: ["owner:read"] });
  const options = { cwd: root, env: { ...process.env, URL: net.url, TOKEN: token, no_proxy: "127.0.0.1" } };
  // A checkout has the package's sources, and no build of them.
  const page = readFileSync(join(root, "docs/api.md"), "utf8").replace(
    'from "chargecoin"',
    'from "./backend/sdk/index.ts"',
  );
  const blocks = page.matchAll(new RegExp(`\`{3}${language}\n(.*?)\`{3}`, "gs"));
  const runs = await Promise.all([...blocks].map(([, code]) => promisify(execFile)(command, [...args, code], options)));
  return runs.map(({ stdout }) => stdout);
}

test("the API page's SDK example runs", async () => {
  const [output] = await runExamples("js", process.execPath, "--input-type=module", "-e");
  assert.match(output, new RegExp(`^${station.id} offline\n\\{`));
});

test("the API page's shell examples run", {
  skip: spawnSync("curl", ["-V"]).error && "curl is not installed",
}, async () => {
  const [stations] = await runExamples("sh", "sh", "-c");
  assert.equal(JSON.parse(stations).items[0].id, station.id);
});
