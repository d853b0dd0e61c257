import { z } from "zod";
import { chargeCoinAbi as abi } from "../../../contract/abi.generated.ts";
import { route } from "../../route.ts";
import { amountText, wire } from "../../schemas/common.ts";

const rewardPoolSchema = z.object({
  balance: amountText,
  paidToday: amountText.meta({ description: "In this UTC day" }),
  dailyBudget: amountText,
  driverBps: z.int(),
  stationBps: z.int(),
});

export type RewardPoolView = z.input<typeof rewardPoolSchema>;

export const adminRewardPoolRoute = route({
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
});
