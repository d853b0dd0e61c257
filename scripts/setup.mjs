// Installs the dependencies when they are missing or stale. It runs before any exist, under Node 20 or later.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const stampFile = `${root}node_modules/.chargecoin-stamp`;
const nodeMajor = Number.parseInt(process.versions.node, 10);

const stamp = createHash("sha256")
  .update(readFileSync(`${root}package-lock.json`))
  .update(`${process.platform} ${process.arch}`)
  .digest("hex");

/** @returns {number} The installer's exit code. */
function install() {
  const verb = existsSync(`${root}node_modules`) ? "install --no-save" : "ci";
  const npm = `npm ${verb} --include=dev --include=optional --loglevel=error`;
  // An older Node silently leaves out Hardhat's native EVM.
  const command = nodeMajor >= 24 ? npm : `npx --yes --package=node@24 -- ${npm}`;
  // Standard output belongs to the command that follows, which may print JSON.
  return (
    spawnSync(command, {
      cwd: root,
      env: { ...process.env, CHARGECOIN_SETUP: "1" },
      shell: true,
      stdio: ["ignore", 2, 2],
    }).status ?? 1
  );
}

if (nodeMajor < 20) {
  console.error(`ChargeCoin needs Node 20 or later, and this is ${process.version}.`);
  process.exit(1);
}
if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  console.error("Installing dependencies. This takes about a minute, once.");
  if (install() !== 0) {
    console.error("The dependencies could not be installed. The cause is above.");
    process.exit(1);
  }
  writeFileSync(stampFile, stamp);
}
