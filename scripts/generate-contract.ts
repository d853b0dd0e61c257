/**
 * Copies the built contract's ABI and bytecode into the source, so that nothing needs Hardhat at run time.
 * With `--check` it only says whether the copies are current.
 */
import { readFileSync, writeFileSync } from "node:fs";

const root = new URL("../", import.meta.url);
const artifactFile = new URL("artifacts/contracts/ChargeCoin.sol/ChargeCoin.json", root);
const { abi, bytecode }: { abi: unknown[]; bytecode: string } = JSON.parse(readFileSync(artifactFile, "utf8"));

const HEADER = "// Written by `npm run build:contract`. Do not edit.\n";
const entries = abi.map((entry) => JSON.stringify(entry, (key, value) => (key === "internalType" ? undefined : value)));
const files = {
  "backend/contract/abi.generated.ts": `export const chargeCoinAbi = [\n${entries.join(",\n")}\n] as const;\n`,
  "backend/contract/bytecode.generated.ts": `export const chargeCoinBytecode: \`0x\${string}\` = "${bytecode}";\n`,
};

for (const [path, body] of Object.entries(files)) {
  const file = new URL(path, root);
  if (!process.argv.includes("--check")) {
    writeFileSync(file, HEADER + body);
  } else if (readFileSync(file, "utf8") !== HEADER + body) {
    console.error(`${path} differs from the contracts. Run: npm run build:contract`);
    process.exitCode = 1;
  }
}
