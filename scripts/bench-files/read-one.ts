// Reads one file, and prints the verdict and what it cost as JSON.
import { readFileSync } from "node:fs";
import { readTable } from "../../backend/platform/csv/read-table.ts";
import { TableError } from "../../backend/platform/csv/table-error.ts";
import { Problem } from "../../backend/platform/problem.ts";
import { readFleet } from "../../backend/vehicles/fleet/read-fleet.ts";

export interface Measurement {
  /** The number of rows, or the refusal. */
  verdict: number | string;
  processorMs: number;
  peakMb: number;
}

async function read(reader: string, path: string): Promise<number | string> {
  try {
    if (reader === "fleet") return readFleet(readFileSync(path)).rows.length;
    return (await readTable(path, { isKnownColumn: (name) => /^(Name|Notes|Column)/.test(name) })).rows.length;
  } catch (error) {
    if (error instanceof TableError || error instanceof Problem) return error.message;
    throw error;
  }
}

const [reader = "", path = ""] = process.argv.slice(2);
const before = process.cpuUsage();
const verdict = await read(reader, path);
const { user, system } = process.cpuUsage(before);
const peakMb = (process.resourceUsage().maxRSS * 1024) / 1e6;
console.log(JSON.stringify({ verdict, processorMs: (user + system) / 1000, peakMb } satisfies Measurement));
