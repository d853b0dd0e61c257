// Fails unless imports run one way with no cycle, `domain/` is pure, the portal and the SDK load no server code,
// and only `ocpp/` knows OCPP versions.
import { globSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { findViolations } from "./find-violations.ts";

const ROOT = join(import.meta.dirname, "../..");

const files = globSync("{backend,web}/**/*.{ts,tsx}", { cwd: ROOT, exclude: ["web/dist*"] });
const violations = findViolations(
  new Map(files.map((file) => [file.replaceAll(sep, "/"), readFileSync(join(ROOT, file), "utf8")])),
);
if (violations.length > 0) {
  console.error([...violations, "The rules are in scripts/check-imports/layers.ts."].join("\n"));
  process.exitCode = 1;
}
