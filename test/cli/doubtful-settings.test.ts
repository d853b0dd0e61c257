import assert from "node:assert/strict";
import { test } from "node:test";
import { doubtsAboutEnvironment, doubtsAboutFile } from "../../backend/cli/doubtful-settings.ts";
import { SETTINGS } from "../../backend/cli/settings.ts";
import { chargecoin, scratchFile } from "../support/processes.ts";

const doubts = (text) => [...doubtsAboutFile(text)];

test("a line that is nearly a setting is named with what was meant", () => {
  for (const [line, doubt] of [
    ["TRUST_PROXIES=true", /TRUST_PROXIES is not a setting. Did you mean TRUST_PROXY\?/],
    ["trust_proxy=true", /trust_proxy is not a setting. Did you mean TRUST_PROXY\?/],
    ["trustProxy = true", /Did you mean TRUST_PROXY\?/],
    ["log-level=warn", /Did you mean LOG_LEVEL\?/],
    ["CHARGECOIN_PORT=1", /Did you mean PORT\?/],
    ["PROT=1", /Did you mean PORT\?/],
    ["DATABSE_URI=x", /Did you mean DATABASE_URL\?/],
    ["POLL_INTERVAL=500", /Did you mean POLL_INTERVAL_MS\?/],
    ["RPC_FALLBACK_URL=http://x", /Did you mean RPC_FALLBACK_URLS\?/],
    ["PORT: 9000", /write it as PORT=value/],
    ["PORT 9000", /write it as PORT=value/],
    ["RPC_URL https://rpc.example/?key=1", /write it as RPC_URL=value/],
    ["set PORT=9000", /write it as PORT=value/],
    ["$env:PORT=9000", /write it as PORT=value/],
    ['"PORT": 9000,', /write it as PORT=value/],
    ["OPERATOR_TOKEN=abc#def", /OPERATOR_TOKEN is cut at its #/],
    ["PLUGIN_FILE=my plug-ins/c#/a.js", /PLUGIN_FILE is cut at its #/],
    ["OPERATOR_TOKEN=#def", /OPERATOR_TOKEN is cut at its #/],
    ["HOST=::1", /HOST replaces the one on line 2/],
    ["c2VjcmV0c2VjcmV0c2VjcmV0==", /: it names no setting$/],
  ]) {
    const [only, ...more] = doubts(`# A comment\nHOST=0.0.0.0\n\n${line}\n`);
    assert.match(only, /^line 4\b/, line);
    assert.match(only, doubt);
    assert.deepEqual(more, []);
  }
});

test("a file that is right raises no doubt", () => {
  assert.deepEqual(
    doubts(
      Object.keys(SETTINGS)
        .map((name) => `${name}=a:b=c`)
        .join("\n"),
    ),
    [],
  );
  const text = `export PORT = 80 # the usual\n  # PROT=1\nHOST= # none\nOPERATOR_TOKEN="a#b"\nOPERATOR_ADDRESSES='1,\n2'\n`;
  assert.deepEqual(doubts(text), []);
});

test("in the environment, other programs' variables raise no doubt", () => {
  const others = { HOME: "/", HOSTNAME: "a", port: "1", REDIS_PORT: "1", ETH_RPC_URL: "a", CHARGECOIN_KEY: "a" };
  assert.deepEqual(
    [...doubtsAboutEnvironment({ ...others, TRUST_PROXIES: "true", DATABASE_URI: "a", DATABASE_URL: "a" })],
    ["TRUST_PROXIES is not a setting, and is ignored. Did you mean TRUST_PROXY?"],
  );
});

test("each command that reads a settings file prints its doubts, and no secret", async () => {
  const file = scratchFile("mistyped.env", "OPERATOR_TOKEN=s3cret#s3cret\r\nTRUST_PROXIES=true\r\n");
  for (const command of [["serve"], ["reconcile"], ["backup", "copy.sqlite"]]) {
    const { stderr } = await chargecoin([...command, "--env-file", file]);
    assert.match(stderr, /line 1: OPERATOR_TOKEN is cut at its #.*\n.*line 2 is ignored: TRUST_PROXIES/);
    assert.doesNotMatch(stderr, /s3cret/);
  }
});
