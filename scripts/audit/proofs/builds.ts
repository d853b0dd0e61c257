/** The bytecode that Halmos runs. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Abi } from "viem";
import { chargeCoinBytecode } from "../../../backend/contract/bytecode.generated.ts";
import { buildSubject, readSources, type Sources } from "../../mutation/compiler.ts";

/** The files that hold each contract's creation code. */
export interface Build {
  name: string;
  coinFile: string;
  deskFile: string;
}

export type Edit = (sources: Sources) => Sources;

export const HALMOS_FOLDER = ".audit/halmos";
const DESK_ARTIFACT = "artifacts/contracts/ChargeDesk.sol/ChargeDesk.json";
const STAND_INS = "audit/proofs/stand-ins";
const REPLACED_IMPORTS = [
  ["../libraries/Pricing.sol", `${STAND_INS}/Pricing.sol`],
  ["../libraries/History.sol", `${STAND_INS}/History.sol`],
  ["@openzeppelin/contracts/utils/math/Math.sol", `${STAND_INS}/Math.sol`],
] as const;

/** Needs the `build` part, which compiles the desk and shows that the token's bytecode is current. */
export function readShippedDesk(): { abi: Abi; bytecode: string } {
  return JSON.parse(readFileSync(DESK_ARTIFACT, "utf8"));
}

export function shippedBuild(): Build {
  return {
    name: "shipped",
    coinFile: save("shipped-coin", chargeCoinBytecode),
    deskFile: save("shipped-desk", readShippedDesk().bytecode),
  };
}

/** The source with no optimizer, and with stand-ins for three of the escrow's libraries. `edit` plants a fault. */
export function abstractBuild(name = "abstract", edit: Edit = (sources) => sources): Build {
  const sources = withStandIns(edit(readSources("contracts/**/*.sol")));
  return {
    name,
    coinFile: save(`${name}-coin`, buildSubject(sources, "ChargeCoin").bytecode),
    deskFile: save(`${name}-desk`, buildSubject(sources, "ChargeDesk").bytecode),
  };
}

function withStandIns(sources: Sources): Sources {
  const replaced = Object.entries(sources).map(([file, text]) => [
    file,
    file.startsWith("contracts/escrow/")
      ? REPLACED_IMPORTS.reduce((result, [from, to]) => result.replace(`"${from}"`, `"${to}"`), text)
      : text,
  ]);
  const standIns = readSources("audit/proofs/{stand-ins/*,support/Halmos,support/Logic}.sol");
  return { ...Object.fromEntries(replaced), ...standIns };
}

/** In the form that the cheatcode `getCode` reads. */
function save(name: string, bytecode: string): string {
  const file = `${HALMOS_FOLDER}/builds/${name}.json`;
  mkdirSync(`${HALMOS_FOLDER}/builds`, { recursive: true });
  writeFileSync(file, JSON.stringify({ bytecode: { object: bytecode } }));
  return file;
}
