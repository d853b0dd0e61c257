// Builds the portal. With `--if-stale` it does so only when a source has changed since the last build.
import { createHash } from "node:crypto";
import { cpSync, existsSync, globSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { portalFolder } from "../backend/api/portal-folder.ts";
import { lockFile } from "../backend/platform/file-lock.ts";

const ROOT = join(import.meta.dirname, "..");
const LOCK_WAIT_MS = 5 * 60_000;
const folder = portalFolder();
const stampFile = join(folder, ".sources.json");

/** @param shared The backend's files that the portal imports. */
function digest(shared: string[]): string {
  const own = globSync("web/**/*.*", { cwd: ROOT, exclude: ["web/dist*"] });
  const hash = createHash("sha256");
  for (const file of [...own, ...shared, "package-lock.json"].sort()) {
    hash.update(file).update(existsSync(join(ROOT, file)) ? readFileSync(join(ROOT, file)) : "");
  }
  return hash.digest("hex");
}

function isFresh(): boolean {
  if (!existsSync(stampFile)) return false;
  const stamp: { shared: string[]; digest: string } = JSON.parse(readFileSync(stampFile, "utf8"));
  return stamp.digest === digest(stamp.shared);
}

/** Builds beside the folder and then swaps, so that a running server never serves half a build. */
async function buildPortal(): Promise<void> {
  const { build } = await import("vite");
  const outDir = `${folder}.next`;
  const shared: string[] = [];
  const noteShared = ({ id }: { id: string }): void => {
    if (relative(ROOT, id).startsWith("backend")) shared.push(relative(ROOT, id));
  };
  await build({
    root: join(ROOT, "web"),
    logLevel: "error",
    build: { outDir, emptyOutDir: true },
    plugins: [{ name: "note-shared-files", moduleParsed: noteShared }],
  });
  // A plain file server knows no routes, and this is the page that it has to serve.
  cpSync(join(outDir, "index.html"), join(outDir, "recover/index.html"));
  rmSync(folder, { recursive: true, force: true });
  renameSync(outDir, folder);
  writeFileSync(stampFile, JSON.stringify({ shared, digest: digest(shared) }));
}

mkdirSync(dirname(folder), { recursive: true });
const unlock = lockFile(`${folder}.lock`, LOCK_WAIT_MS);
if (!unlock) throw new Error(`another build of ${folder} has not ended`);
try {
  if (!process.argv.includes("--if-stale") || !isFresh()) {
    // Standard output belongs to the command that follows.
    console.error("Building the portal.");
    await buildPortal();
  }
} finally {
  unlock();
}
