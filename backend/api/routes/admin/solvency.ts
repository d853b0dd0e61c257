import { z } from "zod";
import { readSolvency } from "../../../chain/solvency.ts";
import { chargeCoinAbi as abi } from "../../../contract/abi.generated.ts";
import { route } from "../../route.ts";
import { amountText, wire } from "../../schemas/common.ts";
import { backingSchema } from "../../schemas/desk.ts";

const solvencySchema = z.object({
  prepayments: amountText,
  deposits: amountText,
  earnings: amountText,
  rewards: amountText,
  pool: amountText,
  balance: amountText,
  blockNumber: z.int(),
  desk: backingSchema.optional(),
  solvent: z.boolean().meta({ description: "The balance is exactly what is owed, and any desk is backed" }),
});

const rewardPoolSchema = z.object({
  balance: amountText,
  paidToday: amountText.meta({ description: "In this UTC day" }),
  dailyBudget: amountText,
  driverBps: z.int(),
  stationBps: z.int(),
});

export type SolvencyView = z.input<typeof solvencySchema>;

export const adminSolvencyRoutes = [
  route({
    method: "get",
    path: "/api/admin/solvency",
    summary: "What the contract owes, by its events, against what it holds",
    access: "operator",
    reply: solvencySchema,
    handle: async ({ client, store, deployment, loops }) => {
      const read = () => readSolvency(client, store, deployment);
      const solvency = await read();
      // An idle check may have missed an event, and that must raise no alarm.
      const { desk, ...escrow } = solvency.solvent ? solvency : await loops.indexer.run().then(read);
      return { ...wire(escrow), desk: desk && wire(desk) };
    },
  }),
  route({
    method: "get",
    path: "/api/admin/reward-pool",
    summary: "The reward pool and its terms, from the chain",
    access: "operator",
    reply: rewardPoolSchema,
    handle: async ({ client, deployment }) => {
      const call = { address: deployment.contract, abi, functionName: "getRewardPool" } as const;
      const [balance, paidToday, dailyBudget, driverBps, stationBps] = await client.readContract(call);
      return wire({ balance, paidToday, dailyBudget, driverBps, stationBps });
    },
  }),
];
