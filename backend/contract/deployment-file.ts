import { getAddress, isAddress } from "viem";
import { z } from "zod";
import { readTextFile } from "../platform/text-file.ts";
import { writeJsonFile } from "../platform/write-json-file.ts";

const ADDRESS = "must be an address, with a right checksum if it has capitals";
const WHOLE = "must be a whole number, with no quotes";

const deploymentFileSchema = z.looseObject(
  {
    chainId: z.int(WHOLE).positive("must be above 0"),
    contract: z
      .string(ADDRESS)
      .refine((text) => isAddress(text), ADDRESS)
      .transform((text) => getAddress(text)),
    startBlock: z.int(WHOLE).nonnegative("must be 0 or more"),
  },
  "must be a JSON object",
);

/** Where a contract lives, and the block that created it. Further fields are kept as they are. */
export type DeploymentFile = z.output<typeof deploymentFileSchema>;

export function readDeploymentFile(file: string): DeploymentFile {
  const text = readTextFile(file, "the deployment file");
  if (!text.trim()) throw new Error("the deployment file is empty");
  let json: unknown;
  try {
    json = JSON.parse(text.trim());
  } catch {
    // The parser's message quotes the text, which may be a key file that was named by mistake.
    throw new Error("the deployment file is not JSON, which allows no comments or trailing commas");
  }
  const parsed = deploymentFileSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "it"} ${message}`);
  throw new Error(`the deployment file is wrong: ${faults.join("; ")}`);
}

/** Replaces the file in one step. Bigints are written as decimal strings. */
export function writeDeploymentFile(file: string, deployment: DeploymentFile): void {
  writeJsonFile(file, deployment);
}
