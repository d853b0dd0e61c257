import { getAddress, isAddress } from "viem";
import { z } from "zod";
import { readTextFile } from "../platform/text-file.ts";
import { writeJsonFile } from "../platform/write-json-file.ts";
import { CURRENCY_CODE } from "./desk/desk.ts";

const ADDRESS = "must be an address, with a right checksum if it has capitals";
const WHOLE = "must be a whole number, with no quotes";
const PRICE = "must be a whole number of the stablecoin's base units, in quotes";

const address = z
  .string(ADDRESS)
  .refine((text) => isAddress(text), ADDRESS)
  .transform((text) => getAddress(text));

/** The terms are written down so that prices can be shown while the chain is out of reach. */
export const deskSchema = z.object(
  {
    address,
    stablecoin: z.object({
      address,
      symbol: z.string().regex(/^[A-Za-z0-9.]{1,12}$/, "must be 1 to 12 letters or digits"),
      decimals: z.int(WHOLE).min(2).max(18),
    }),
    currency: z.string().regex(CURRENCY_CODE, "must be a code such as EUR"),
    price: z
      .string(PRICE)
      .regex(/^[1-9]\d{0,38}$/, PRICE)
      .transform(BigInt),
    feeBps: z.int(WHOLE),
    operator: address,
  },
  "must be a JSON object",
);

const deploymentFileSchema = z.looseObject(
  {
    chainId: z.int(WHOLE).positive("must be above 0"),
    contract: address,
    startBlock: z.int(WHOLE).nonnegative("must be 0 or more"),
    desk: deskSchema.optional(),
  },
  "must be a JSON object",
);

/** Where a contract lives, the block that created it, and its desk. Further fields are kept as they are. */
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
