/** Checks of the compiler's output. */
import { readFileSync } from "node:fs";
import type { SourceUnit } from "solidity-ast";
import { findAll } from "solidity-ast/utils.js";
import { hardhat, requireSuccess, run } from "./programs.ts";
import { requireNone } from "./verdicts.ts";

const SHIPPED = { folder: "artifacts", artifact: "contracts/ChargeCoin.sol/ChargeCoin.json" };
const V1 = { folder: ".audit/proofs/artifacts", artifact: "audit/v1/ChargeCoinV1.sol/ChargeCoinV1.json" };
/** EIP-170. */
const MAX_CODE_BYTES = 24_576;

type Build = ReturnType<typeof readBuild>;
export async function checkBuild(): Promise<string> {
  requireSuccess(await hardhat("build", ["build", "--no-tests"]));
  requireSuccess(await run("drift", [process.execPath, "scripts/generate-contract.ts", "--check"]));
  requireNone(
    "the shipped build holds files from outside contracts/",
    readBuild(SHIPPED).units.flatMap(({ absolutePath }) =>
      absolutePath.startsWith("project/contracts/") ? [] : [absolutePath],
    ),
  );
  return "the ABI and bytecode that ship are what contracts/ compiles to";
}

export function checkSize(): string {
  const { codeBytes } = readBuild(SHIPPED);
  const size = `${codeBytes.toLocaleString("en")} of ${MAX_CODE_BYTES.toLocaleString("en")} bytes`;
  if (codeBytes === 0 || codeBytes > MAX_CODE_BYTES) throw new Error(size);
  return size;
}

export function checkPinnedCompiler(): string {
  const ours = requireOnlyOnV1("not pinned to the compiler", ({ units, solcVersion }) =>
    units.flatMap((unit) => {
      const pragma = [...findAll("PragmaDirective", unit)].find(({ literals }) => literals[0] === "solidity");
      return pragma?.literals.slice(1).join("") === solcVersion ? [] : [unit.absolutePath];
    }),
  );
  return `${ours.units.length} files pinned to solc ${ours.solcVersion}; v1 is not`;
}

export function checkMappingKeys(): string {
  const mappings = ({ units }: Build) =>
    units.flatMap((unit) => [...findAll("Mapping", unit)].map(({ keyType }) => ({ unit, keyType })));
  const ours = requireOnlyOnV1("a mapping has keys of any length", (build) =>
    mappings(build)
      .filter(({ keyType }) => ["string", "bytes"].includes(keyType.typeDescriptions.typeString ?? ""))
      .map(({ unit }) => unit.absolutePath),
  );
  return `${mappings(ours).length} mappings, none keyed by a string; v1 has such`;
}

/** A search that finds nothing on v1 either would prove nothing. */
function requireOnlyOnV1(problem: string, search: (build: Build) => string[]): Build {
  if (search(readBuild(V1)).length === 0) throw new Error(`the check misses that on v1: ${problem}`);
  const ours = readBuild(SHIPPED);
  requireNone(problem, search(ours));
  return ours;
}

/** `units` are the project's own files that went into it. */
function readBuild({ folder, artifact }: typeof SHIPPED) {
  const read = <Content>(file: string): Content => JSON.parse(readFileSync(`${folder}/${file}`, "utf8"));
  const { buildInfoId, deployedBytecode } = read<{ buildInfoId: string; deployedBytecode: string }>(artifact);
  const { solcVersion } = read<{ solcVersion: string }>(`build-info/${buildInfoId}.json`);
  const { output } = read<{ output: { sources: Record<string, { ast: SourceUnit }> } }>(
    `build-info/${buildInfoId}.output.json`,
  );

  // One compilation may also have held tests, so follow the contract's own imports.
  const paths = new Set([`project/${artifact.slice(0, artifact.lastIndexOf("/"))}`]);
  const units: SourceUnit[] = [];
  for (const path of paths) {
    const unit = output.sources[path]?.ast;
    if (!unit) throw new Error(`the build has no ${path}`);
    units.push(unit);
    for (const { absolutePath } of findAll("ImportDirective", unit)) {
      if (absolutePath.startsWith("project/")) paths.add(absolutePath);
    }
  }
  return { solcVersion, codeBytes: (deployedBytecode.length - 2) / 2, units };
}
