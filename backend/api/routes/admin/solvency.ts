import { z } from "zod";
import { readSolvency } from "../../../chain/solvency.ts";
import { route } from "../../route.ts";
import { amountText, wire } from "../../schemas/common.ts";

const solvencySchema = z.object({
  prepayments: amountText,
  deposits: amountText,
  earnings: amountText,
  rewards: amountText,
  pool: amountText,
  balance: amountText,
  blockNumber: z.int(),
  solvent: z.boolean(),
});

export type SolvencyView = z.input<typeof solvencySchema>;

export const adminSolvencyRoute = route({
  method: "get",
  path: "/api/admin/solvency",
  summary: "What the contract owes, by its events, against what it holds",
  access: "operator",
  reply: solvencySchema,
  handle: async ({ client, store, deployment }) => wire(await readSolvency(client, store, deployment.contract)),
});
