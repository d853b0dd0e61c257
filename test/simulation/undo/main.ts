import { spawn } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Command } from "commander";
import { withTempFolder } from "../../../backend/platform/temp-folder.ts";
import { patched, UNDONE_FIXES } from "./fixes.ts";

const ROOT = join(import.meta.dirname, "../../..");
const COPIED = ["backend", "test/simulation", "test/faults", "test/support", "package.json"];
const LEAST_FOUND = 12;
const NOTHING_UNDONE = "with every fix in place";

const { seeds, sessions, jobs, only } = new Command("npm run test:simulation:undo --")
  .description("undo the fixes of unfair bills one at a time, in a copy, and see which of them the simulation finds")
  .option("--seeds <numbers...>", "each is tried on what the earlier ones did not find", ["2", "3", "4"])
  .option("--sessions <count>", "of each run", "400")
  .option("--jobs <count>", "how many runs at a time", "2")
  .option("--only <pattern>", "undo only the fixes whose name matches, and expect to find them all")
  .parse()
  .opts();

/** The violations in a copy of the product with these patches. A run that breaks off has found nothing, and throws. */
function violationsWith(original, patches, seed) {
  return withTempFolder(join(tmpdir(), "chargecoin-undo-"), async (folder) => {
    cpSync(original, folder, { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
    for (const patch of patches) {
      const path = join(folder, "backend", patch[0]);
      writeFileSync(path, patched(readFileSync(path, "utf8"), patch));
    }
    const args = ["test/simulation/main.ts", "--seed", seed, "--sessions", sessions, "--json"];
    const child = spawn(process.execPath, args, { cwd: folder });
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
    if (!stdout) throw new Error(`the simulation broke off: ${stderr}`);
    return JSON.parse(stdout).violations;
  });
}

const chosen = Object.entries(UNDONE_FIXES).filter(([name]) => new RegExp(only ?? "").test(name));
for (const patch of chosen.flatMap(([, patches]) => patches))
  patched(readFileSync(join(ROOT, "backend", patch[0]), "utf8"), patch);

const missed = new Map(chosen);

async function attempt(original, [name, patches], seed) {
  const byRule = Map.groupBy(await violationsWith(original, patches, seed), ({ rule }) => rule);
  const counts = [...byRule].map(([rule, { length }]) => `${length} ${rule}`);
  console.log(`seed ${seed}: ${name}: ${counts.join(", ") || "no violation"}`);
  if (counts.length === 0) return;
  if (name === NOTHING_UNDONE) throw new Error(`seed ${seed} fails with every fix in place, so it can show nothing`);
  missed.delete(name);
}

await withTempFolder(join(tmpdir(), "chargecoin-undo-"), async (original) => {
  for (const path of COPIED) cpSync(join(ROOT, path), join(original, path), { recursive: true });
  for (const seed of seeds) {
    if (missed.size === 0) break;
    const waiting = [[NOTHING_UNDONE, []], ...missed];
    const work = async () => {
      while (waiting.length > 0) await attempt(original, waiting.shift(), seed);
    };
    await Promise.all(Array.from({ length: Number(jobs) }, work));
  }
});

const found = chosen.length - missed.size;
console.log(`\nFound ${found} of ${chosen.length}.`);
for (const name of missed.keys()) console.log(`Not found: ${name}`);
process.exitCode = found >= (only ? Math.max(1, chosen.length) : LEAST_FOUND) ? 0 : 1;
