/**
 * Copies the ABI and bytecode of our contracts and the timelock into the source, so that nothing needs Hardhat at run time.
 * With `--check` it only says whether the copies are current.
 */
import { readFileSync, writeFileSync } from "node:fs";

const root = new URL("../", import.meta.url);
const HEADER = "// Written by `npm run build:contract`. Do not edit.\n";

/** The two declarations that hold an artifact's ABI and bytecode. */
function declare(name: string, artifactFile: URL): { abi: string; bytecode: string } {
  const { abi, bytecode }: { abi: unknown[]; bytecode: string } = JSON.parse(readFileSync(artifactFile, "utf8"));
  const entries = abi.map((entry) =>
    JSON.stringify(entry, (key, value) => (key === "internalType" ? undefined : value)),
  );
  return {
    abi: `export const ${name}Abi = [\n${entries.join(",\n")}\n] as const;\n`,
    bytecode: `export const ${name}Bytecode: \`0x\${string}\` = "${bytecode}";\n`,
  };
}

const chargeCoin = declare("chargeCoin", new URL("artifacts/contracts/ChargeCoin.sol/ChargeCoin.json", root));
const desk = declare("chargeDesk", new URL("artifacts/contracts/ChargeDesk.sol/ChargeDesk.json", root));
const playEuro = declare("playEuro", new URL("artifacts/backend/simulator/contracts/PlayEuro.sol/PlayEuro.json", root));
/** OpenZeppelin's own build, so ours compiles nothing more. */
const timelock = declare(
  "timelock",
  new URL(import.meta.resolve("@openzeppelin/contracts/build/contracts/TimelockController.json")),
);
const CREDIT = "// TimelockController of OpenZeppelin Contracts, under the MIT licence.\n";

const files = {
  "backend/contract/abi.generated.ts": chargeCoin.abi,
  "backend/contract/bytecode.generated.ts": chargeCoin.bytecode,
  "backend/contract/desk/abi.generated.ts": desk.abi,
  "backend/contract/desk/bytecode.generated.ts": desk.bytecode,
  "backend/simulator/play-euro.generated.ts": playEuro.bytecode,
  "backend/contract/timelock.generated.ts": CREDIT + timelock.abi + timelock.bytecode,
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
