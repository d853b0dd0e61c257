import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { launchDemo } from "../support/processes.ts";

const root = join(import.meta.dirname, "../..");
const folder = join(root, "../shared/acceptance");
const skip = !existsSync(folder) && "../shared/acceptance is absent";

let demo;

for (const name of ["basic.json", "real-chargers.json"]) {
  test(`the acceptance cases of ${name} pass against the demo`, { skip }, async () => {
    demo ??= await launchDemo("acceptance");
    const run = promisify(execFile)(process.execPath, [join(folder, "run.mjs"), demo.file, join(folder, name)], {
      cwd: root,
    });
    const { stdout } = await run.catch((failure) => failure);
    const cases = JSON.parse(readFileSync(join(folder, name), "utf8"));
    assert.deepEqual(
      stdout
        .trim()
        .split("\n")
        .filter((line) => !line.startsWith("ok")),
      [`${cases.length} passed, 0 failed`],
    );
  });
}
