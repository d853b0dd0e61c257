/** Which proofs there are, and whether they leave anything out. */
import type { Abi } from "viem";
import { requireNone } from "../verdicts.ts";
import type { Fault } from "./faults.ts";

export interface Proof {
  /** Without the prefix `check_`. */
  name: string;
  /** The contract's functions that it calls. */
  calls: string[];
}

export function findProofs(sources: string[]): Proof[] {
  return sources
    .flatMap((source) => source.split(/\bfunction /))
    .flatMap((body) => {
      const name = /^check_(\w+)/.exec(body)?.[1];
      return name ? [{ name, calls: body.match(/(?<=abi\.encodeCall\(\w+\.)\w+/g) ?? [] }] : [];
    });
}

export function findClaims(sources: string[]): string[] {
  return [...new Set(sources.flatMap((source) => source.match(/(?<=_claim\(\s*")\w+/g) ?? []))];
}

export function writingFunctions(abi: Abi): string[] {
  return abi.flatMap((item) => {
    if (item.type === "fallback" || item.type === "receive") return [item.type];
    return item.type === "function" && !["view", "pure"].includes(item.stateMutability) ? [item.name] : [];
  });
}

export function requireProofForEach(functions: string[], proofs: Proof[]): void {
  const names = proofs.map(({ name }) => name);
  const repeats = (list: string[]) => list.filter((name, index) => list.indexOf(name) !== index);
  requireNone("these share a name, so one proof would pass for both", [...repeats(functions), ...repeats(names)]);
  requireNone(
    "these writing functions have no proof of their name that calls them",
    functions.filter((wanted) => !proofs.some(({ name, calls }) => name === wanted && calls.includes(wanted))),
  );
}

export function requireFaultForEach(proofs: Proof[], claims: string[], faults: Fault[]): void {
  requireNone("no fault is planted for", [
    ...proofs.map(({ name }) => name).filter((name) => !faults.some((fault) => fault.proofs.includes(name))),
    ...claims.filter((claim) => !faults.some((fault) => fault.claim === claim)),
  ]);
}
