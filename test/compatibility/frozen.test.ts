import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { hexToBytes } from "viem";
import { chargeCoinBytecode } from "../../backend/contract/bytecode.generated.ts";

/* These hashes are of what was released. When one differs, undo the change: never write the new hash here. */

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** By file name. */
function hashFiles(relativeFolder) {
  const folder = join(import.meta.dirname, relativeFolder);
  return Object.fromEntries(readdirSync(folder).map((name) => [name, sha256(readFileSync(join(folder, name)))]));
}

// `npm run test:contracts` checks that the sources compile to this bytecode.
test("the token's creation bytecode is as released", () => {
  assert.equal(
    sha256(hexToBytes(chargeCoinBytecode)),
    "d1f9c3a167fff5583d5fdd41f8e09cee4232156f8baf539a270f2448fc164f36",
  );
});

test("the first migration is as released", () => {
  assert.deepEqual(hashFiles("../../backend/store/migrations/001-initial"), {
    "accounts.ts": "09f362a628609e052a239a6e087054d2fee1c7eabbfcaa0d60c45957fa004e3c",
    "chain.ts": "949c7d8e83942d276919146997264ba75e70c3fa0ff3f137bd6bd935857c8f7d",
    "index.ts": "afa14b4232f11b15a374dde79cd3d1f2860ec3f427ed2b6be5ad29fb1dc19519",
    "server.ts": "b0654ba293d449a7819c688b7b0982879474676a110782a936a37b0502c9d472",
    "sessions.ts": "b4adfd519e6948cd4c3ee37c948134caee72f1e9751a5208f787ae0d7e55d68a",
    "stations.ts": "4bfa138e3c6f33e0eebbc6ed97505cef5e2fdf14171455c7a62a4acf57761c27",
    "vehicles.ts": "65429179cb0de01c3d94e4a49fb28b48ecf2183d1201c9912f7835f7e7b0f555",
    "webhooks.ts": "9398d4ca6610d32a930aec1c5eb318aa98a929404ee7bd0465b49444c3c462e8",
  });
});

test("the first release's fixture is as that release wrote it", () => {
  const { "README.md": _readme, ...data } = hashFiles("release-1");
  assert.deepEqual(data, {
    "answers.json": "b98e379966169cc662ca0cf89cb3f099bcf6809c407b7769c6eb7d2c04c85638",
    "backup.db.gz": "24f4463c8c4a92103e47c4502449d7e82d0feaf678a4d6588d4c77ac152a3846",
    "chain.json.gz": "435cae6a9c807e462410bd0857fd6e4516bd90c302804f646aff5a5d68f1ea11",
    "database.db.gz": "8c8437ee81394886b8712338b63f33f4a7f01fda46770d1fe050dad241486bdc",
    "deployment.json": "808072df35248fb1af19e72b38e5ed664dc160a62fb35695b8cdbdb0f4b7a478",
    "manifest.json": "b3b78534727fcef47086ff2b33a18f6459efac30039393a08bc937df6fe8114e",
    "receipt.json": "a43ba1a5f46516d6e93f04a9523d721a20f40bf8f21335ae7e2a2159cb4cdbdf",
  });
});
