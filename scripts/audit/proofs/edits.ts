/** Ways to plant a fault in a copy of the sources. */
import { readFileSync } from "node:fs";
import type { Edit } from "./builds.ts";

/** Where ChargeCoin's inherited writing functions are. */
const INHERITED = [
  "access/Ownable.sol",
  "access/Ownable2Step.sol",
  "token/ERC20/ERC20.sol",
  "token/ERC20/extensions/ERC20Permit.sol",
].map((file) => `@openzeppelin/contracts/${file}`);

/** `file` is below `contracts/`, and must hold `right` exactly once. */
export function replace(file: string, right: string, wrong: string): Edit {
  return (sources) => {
    const parts = sources[`contracts/${file}`]?.split(right);
    if (parts?.length !== 2) throw new Error(`contracts/${file} does not hold exactly once: ${right}`);
    return { ...sources, [`contracts/${file}`]: parts.join(wrong) };
  };
}

/** Makes `statement` the first of each of these functions. */
export function prepend(functions: string[], statement: string): Edit {
  const opening = new RegExp(`function (?:${functions.join("|")})\\([^{;]*\\{`, "g");
  return (sources) => {
    const inherited = INHERITED.map((file) => [file, readFileSync(`node_modules/${file}`, "latin1")] as const);
    const files = [...Object.entries(sources), ...inherited];
    return Object.fromEntries(files.map(([file, text]) => [file, text.replace(opening, `$& ${statement}`)]));
  };
}
