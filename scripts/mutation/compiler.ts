/** One solc, kept warm and with no optimizer: a second a build, where the shipped settings take nearly a minute. */
import { globSync, readFileSync } from "node:fs";
import solc from "solc";
import type { SourceUnit } from "solidity-ast";

/** Text by path. One character is one byte, as the AST counts its offsets in bytes. */
export type Sources = Record<string, string>;

export interface Built {
  sourceName: string;
  contractName: string;
  abi: unknown[];
  bytecode: string;
}

interface Output {
  errors?: { severity: string; message: string; formattedMessage: string }[];
  sources: Record<string, { ast: SourceUnit }>;
  contracts: Record<string, Record<string, { abi: unknown[]; evm: { bytecode: { object: string } } }>>;
}

export class CompileError extends Error {}

/** The contracts that are deployed. */
export const SUBJECTS = ["ChargeCoin", "ChargeDesk"] as const;
export type Subject = (typeof SUBJECTS)[number];

/** The deployed contract that a file's code is part of. The desk is one file. */
export function subjectOf(file: string): Subject {
  return file === "contracts/ChargeDesk.sol" ? "ChargeDesk" : "ChargeCoin";
}

export function readSources(pattern: string): Sources {
  const files = globSync(pattern).map((file) => file.replaceAll("\\", "/"));
  return Object.fromEntries(files.sort().map((file) => [file, readFileSync(file, "latin1")]));
}

export function parse(sources: Sources): SourceUnit[] {
  const output = compile(sources, { "*": { "": ["ast"] } });
  return Object.values(output.sources).flatMap(({ ast }) => (ast.absolutePath in sources ? [ast] : []));
}

/** Every contract that `files` define. */
export function build(sources: Sources, files: string[]): Built[] {
  const selection = Object.fromEntries(files.map((file) => [file, { "*": ["abi", "evm.bytecode.object"] }]));
  return Object.entries(compile(sources, selection).contracts).flatMap(([sourceName, contracts]) =>
    Object.entries(contracts).map(([contractName, { abi, evm }]) => ({
      sourceName,
      contractName,
      abi,
      bytecode: `0x${evm.bytecode.object}`,
    })),
  );
}

export function buildSubject(sources: Sources, subject: Subject): Built {
  const file = `contracts/${subject}.sol`;
  const built = build(sources, [file]).find(({ contractName }) => contractName === subject);
  if (!built) throw new Error(`${file} does not define ${subject}`);
  return built;
}

function compile(sources: Sources, outputSelection: object): Output {
  const contents = Object.entries(sources).map(([file, text]) => [
    file,
    { content: Buffer.from(text, "latin1").toString() },
  ]);
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(contents),
    settings: { evmVersion: "cancun", metadata: { bytecodeHash: "none" }, outputSelection },
  };
  const readPackageFile = (path: string) => ({ contents: readFileSync(`node_modules/${path}`, "utf8") });
  const output: Output = JSON.parse(solc.compile(JSON.stringify(input), { import: readPackageFile }));
  const error = output.errors?.find(({ severity }) => severity === "error");
  if (error) throw new CompileError(error.message, { cause: error.formattedMessage });
  return output;
}
