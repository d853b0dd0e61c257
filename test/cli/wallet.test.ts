import assert from "node:assert/strict";
import { test } from "node:test";
import { safe } from "../../backend/cli/terminal.ts";
import { loadAccount } from "../../backend/cli/wallet.ts";
import { devAccount, devKey } from "../../backend/simulator/dev-keys.ts";
import { scratch, scratchFile } from "../support/processes.ts";

const key = devKey("driver");
const load = (content) => loadAccount({ keyFile: scratchFile("key", content) });

test("a key file reads alike however it was saved", async () => {
  const spellings = [
    key.slice(2),
    key.toUpperCase(),
    `\ufeff${key}\r\n\r\n`,
    `  "${key}" \t\n`,
    `“${key}”\u00a0`,
    `# my wallet\nexport CHARGECOIN_KEY='${key}' # the blue one\n`,
    Buffer.from(`\ufeff${key}\r\n`, "utf16le"),
    Buffer.from(`${key}\r\n`, "utf16le").swap16(),
  ];
  for (const spelling of spellings) assert.equal((await load(spelling)).address, devAccount("driver").address);
});

test("what is no key is refused by its cause, and never repeated", async () => {
  const cases = [
    [() => load("\n"), /is empty/],
    [() => load(key.slice(0, -1)), /64 hex digits/],
    [() => load(`${key}\n${key}`), /has 2 lines/],
    [() => load(`{"key":"${key}"}`), /JSON/],
    [() => load("word ".repeat(12)), /recovery phrase/],
    [() => load(devAccount("driver").address), /an address/],
    [() => load("f".repeat(64)), /not a valid private key/],
    [() => load(key.repeat(20_000)), /larger than 1 MiB/],
    [() => loadAccount({ keyFile: key }), /a file's name, not the key/],
    [() => loadAccount({ keyFile: key.slice(0, -1) }), /no such file/],
    [() => loadAccount({ keyFile: scratch }), /a folder/],
  ];
  for (const [attempt, cause] of cases) {
    await assert.rejects(attempt, ({ message }) => cause.test(message) && !/[0-9a-f]{12}/i.test(message));
  }
});

test("foreign text cannot steer the terminal", () => {
  assert.equal(safe("Süd 東\x1b[2J\r\n\x9b\u202e"), "Süd 東\\u001b[2J\\u000d\\u000a\\u009b\\u202e");
});
