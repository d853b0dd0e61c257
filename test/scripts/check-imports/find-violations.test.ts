import assert from "node:assert/strict";
import { test } from "node:test";
import { findViolations } from "../../../scripts/check-imports/find-violations.ts";

const check = (sources) => findViolations(new Map(Object.entries(sources)));

test("imports from beneath, and the portal's types from anywhere, pass", () => {
  const violations = check({
    "backend/api/a.ts": 'import "../sessions/b.ts"; import "./c.ts"; import "node:http";',
    "backend/sdk/index.ts": 'export type { A } from "../api/a.ts"; export * from "../domain/d.ts";',
    "backend/domain/d.ts": 'import "viem"; new Date(0);',
    "web/page.tsx": 'import type { A } from "../backend/api/a.ts"; import "react"; import "./page.css"; <p />;',
  });
  assert.deepEqual(violations, []);
});

test("ocpp and the virtual charger's dialects may know versions, and any file may name one", () => {
  const violations = check({
    "backend/ocpp/a.ts": 'import "./v16/b.ts"; version === "1.6";',
    "backend/simulator/virtual-charger/v2.ts": 'version === "2.1";',
    "backend/simulator/virtual-charger/v2/a.ts": 'import "../../../ocpp/v2/b.ts";',
    "backend/simulator/a.ts": 'import "../ocpp/version.ts"; const old = "1.6"; connect({ version: () => "2.1" });',
  });
  assert.deepEqual(violations, []);
});

const BROKEN = [
  ["an import of a version's folder", { "backend/stations/a.ts": 'import "../ocpp/v16/b.ts";' }, /versions.*v16/],
  ["a comparison of a version", { "backend/api/a.ts": 'version !== "1.6";' }, /versions.*!== "1\.6"/],
  ["a comparison of a version in the portal", { "web/a.tsx": '"2.0.1" <= version;' }, /versions.*"2\.0\.1" <=/],
  [
    "a switch on a version in a feature that the dialects share",
    { "backend/simulator/virtual-charger/features/a.ts": 'switch (version) { case "2.1": }' },
    /versions.*case "2\.1"/,
  ],
  ["an import from above", { "backend/store/a.ts": 'import "../api/b.ts";' }, /beneath store/],
  ["a type from above", { "backend/store/a.ts": 'import type { B } from "../api/b.ts";' }, /beneath store/],
  ["a dynamic import from above", { "backend/store/a.ts": 'await import("../api/b.ts");' }, /beneath store/],
  ["a re-export from above", { "backend/store/a.ts": 'export * from "../chain/b.ts";' }, /beneath store/],
  [
    "a cycle that a type closes",
    {
      "backend/store/a.ts": 'import "./b.ts";',
      "backend/store/b.ts": 'import "./c.ts";',
      "backend/store/c.ts": 'import type { A } from "./a.ts";',
    },
    /^backend\/store\/a\.ts: imports itself, by backend\/store\/b\.ts, backend\/store\/c\.ts$/,
  ],
  ["an import from outside the backend", { "backend/cli/a.ts": 'import "../../test/b.ts";' }, /beneath cli/],
  ["a folder in no layer", { "backend/new/a.ts": "" }, /new is in no layer/],
  ["a development tool in the backend", { "backend/cli/a.ts": 'import "hardhat/config";' }, /hardhat is not among/],
  ["a file read in domain", { "backend/domain/a.ts": 'import "node:fs";' }, /pure.*node:fs/],
  ["the clock in domain", { "backend/domain/a.ts": "Date.now();" }, /pure.*Date\.now/],
  ["server code in the portal", { "web/a.tsx": 'import { type B } from "../backend/api/b.ts";' }, /server's backend/],
  [
    "server code two steps from the SDK",
    { "backend/sdk/a.ts": 'import "../contract/b.ts";', "backend/contract/b.ts": 'import "node:fs";' },
    /^backend\/contract\/b\.ts.*server's node:fs/,
  ],
];

for (const [name, sources, expected] of BROKEN) {
  test(`${name} is found`, () => {
    const violations = check(sources);
    assert.equal(violations.length, 1);
    assert.match(violations[0], expected);
  });
}
