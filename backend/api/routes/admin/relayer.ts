import { z } from "zod";
import { countUnfinishedItems, findUnfinishedItems } from "../../../store/chain/outbox.ts";
import { findPendingAttempts } from "../../../store/chain/transactions.ts";
import { getMeta } from "../../../store/meta.ts";
import { route } from "../../route.ts";
import { addressText, hexText, iso, timeText } from "../../schemas/common.ts";

const SHOWN_ITEMS = 20;
const weiText = z.string().meta({ description: "Wei", pattern: "^\\d+$" });

const relayerSchema = z.object({
  address: addressText.meta({ description: "The oracle's, which pays for the gas" }),
  gas: z
    .object({
      state: z.enum(["ok", "low", "exhausted", "overCeiling", "notOracle"]),
      balanceWei: weiText,
      feePerGasWei: weiText,
      checkedAt: timeText,
    })
    .nullable()
    .meta({ description: "Null until the relayer has reached the chain" }),
  queueLength: z.int(),
  queue: z
    .array(
      z.object({
        id: z.string(),
        kind: z.string(),
        status: z.enum(["waiting", "sent"]),
        sessionId: z.string().nullable(),
        createdAt: timeText,
        error: z.string().nullable(),
      }),
    )
    .meta({ description: `The ${SHOWN_ITEMS} most urgent calls that are not yet mined` }),
  transactions: z
    .array(z.object({ nonce: z.int(), hash: hexText, attempts: z.int(), firstSignedAt: timeText }))
    .meta({ description: "Signed and not yet mined, each with the hash of its latest attempt" }),
});

export type RelayerView = z.input<typeof relayerSchema>;

export const adminRelayerRoute = route({
  method: "get",
  path: "/api/admin/relayer",
  summary: "What waits to be sent to the contract, and the gas to pay for it",
  access: "operator",
  reply: relayerSchema,
  handle: async ({ store: { db }, address, checkGasSoon }) => {
    checkGasSoon();
    const gas = await getMeta(db, "gas");
    const items = await findUnfinishedItems(db, SHOWN_ITEMS);
    const transactions = new Map<string, RelayerView["transactions"][number]>();
    for (const { batchId, nonce, hash, signedAtMs } of await findPendingAttempts(db)) {
      const { attempts = 0, firstSignedAt = iso(signedAtMs) } = transactions.get(batchId) ?? {};
      transactions.set(batchId, { nonce, hash, attempts: attempts + 1, firstSignedAt });
    }
    return {
      address,
      gas: gas
        ? {
            state: gas.state,
            balanceWei: String(gas.balanceWei),
            feePerGasWei: String(gas.feePerGasWei),
            checkedAt: iso(gas.checkedAtMs),
          }
        : null,
      queueLength: await countUnfinishedItems(db),
      queue: items.map(({ id, call, status, sessionId, createdAtMs, error }) => ({
        id,
        sessionId,
        error,
        kind: call.kind,
        status: status === "sent" ? status : ("waiting" as const),
        createdAt: iso(createdAtMs),
      })),
      transactions: [...transactions.values()],
    };
  },
});
