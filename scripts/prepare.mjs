// Builds what the package ships, for `npm pack` and for an install from git. Node strips no types in `node_modules`.
import { execSync } from "node:child_process";
import { rmSync } from "node:fs";

// A checkout runs its sources, so its own set-up asks for no build.
if (!process.env.CHARGECOIN_SETUP) {
  rmSync("dist", { recursive: true, force: true });
  // Standard output belongs to npm, which may print JSON.
  for (const command of [
    "tsc -p tsconfig.package.json",
    "tsc -p tsconfig.types.json",
    "node scripts/build-web.ts --if-stale",
  ]) {
    execSync(command, { stdio: ["ignore", 2, 2] });
  }
}
