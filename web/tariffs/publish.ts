import { type Address, parseEventLogs } from "viem";
import { getTransactionReceipt, readContract } from "viem/actions";
import { chargeCoinAbi as abi } from "../../backend/contract/abi.generated.ts";
import type { Tariff } from "../../backend/domain/pricing/tariff.ts";
import { call } from "../../backend/sdk/call.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import { client } from "../api/client.ts";
import { loadNetwork } from "../api/network.ts";
import { stored } from "../api/stored.ts";
import { inPlainWords } from "../wallet/errors.ts";
import { sendCall, walletReader } from "../wallet/wallet.ts";
import { isSameTariff } from "./draft.ts";

/** Spares a second fee to someone who declined the transaction that came after the tariff's. */
const lastCreated = stored<number | null>("lastTariffId", null);

/** The id of this tariff on the chain. The server pays to create it, or else the owner's wallet does. */
export async function publishForStation(
  { id, owner }: { id: string; owner: Address },
  tariff: Tariff,
): Promise<number> {
  const relayed = await call(client, "POST /api/owner/stations/{id}/tariffs", { params: { id }, body: tariff }).catch(
    (error: unknown) => {
      // Its transaction is on its way, and a second would be a waste.
      if (error instanceof ApiError && error.code === "chainSlow") throw error;
    },
  );
  return publishTariff(tariff, owner, relayed?.tariffId);
}

/** The id of this tariff on the chain. The wallet pays to create it, unless the chain has it under a known id. */
export async function publishTariff(tariff: Tariff, as: Address, knownId: number | null = null): Promise<number> {
  const [{ contract }, reader] = await Promise.all([loadNetwork(), walletReader({ as })]);
  for (const id of [knownId, lastCreated.get()]) {
    if (id === null) continue;
    const reading = readContract(reader, { address: contract, abi, functionName: "getTariff", args: [id] });
    const found = await reading.catch(() => undefined);
    if (found && isSameTariff(found, tariff)) return id;
  }

  const hash = await sendCall({ functionName: "createTariff", args: [tariff] }, { as });
  const { logs } = await inPlainWords(getTransactionReceipt(reader, { hash }));
  // A contract wallet's transaction can hold other people's calls too.
  const created = parseEventLogs({ abi, logs, eventName: "TariffCreated" }).find(
    ({ address, args }) => address.toLowerCase() === contract.toLowerCase() && isSameTariff(args.tariff, tariff),
  );
  if (!created) throw new Error("The transaction was mined, but created no tariff. Try again.");
  lastCreated.set(created.args.tariffId);
  return created.args.tariffId;
}
