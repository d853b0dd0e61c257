import type { Address } from "viem";
import { chargeCoinAbi as abi } from "../../contract/abi.generated.ts";
import type { Order } from "../../contract/typed-data.ts";
import { formatAmount } from "../../domain/pricing/amount.ts";
import { formatMoney, isChg } from "../../domain/pricing/currency.ts";
import { sessionKeyOf } from "../../domain/sessions/session.ts";
import { Problem } from "../../platform/problem.ts";
import type { Db } from "../../store/schema.ts";
import { findDriverSessions } from "../../store/sessions/sessions.ts";
import type { Oracle } from "../oracle.ts";

interface WalletFunds {
  balance: bigint;
  /** Sessions whose prepayment has left the balance, though the index does not show it yet. */
  escrowedIds: string[];
}

export async function readWallet({ client, deployment, store }: Oracle, driver: Address): Promise<WalletFunds> {
  const contract = { address: deployment.contract, abi };
  const balance = await client.readContract({ ...contract, functionName: "balanceOf", args: [driver] });
  const underWay = await findDriverSessions(store.db, driver, ["authorizing"]);
  const onChain = await Promise.all(
    underWay.map((session) =>
      client.readContract({ ...contract, functionName: "getSession", args: [sessionKeyOf(session)] }),
    ),
  );
  return { balance, escrowedIds: underWay.filter((_, index) => onChain[index]?.[0] !== 0n).map(({ id }) => id) };
}

/** Orders that are on their way to the chain are subtracted from the balance first. */
export async function checkFunds(
  { currency }: Oracle,
  db: Db,
  { driver, prepayment }: Pick<Order, "driver" | "prepayment">,
  { balance, escrowedIds }: WalletFunds,
): Promise<void> {
  const underWay = (await findDriverSessions(db, driver, ["authorizing"])).filter(
    ({ id }) => !escrowedIds.includes(id),
  );
  const free = underWay.reduce((rest, { budget }) => rest - budget, balance);
  if (free >= prepayment) return;
  const write = (chg: bigint): string => (isChg(currency) ? formatAmount(chg) : formatMoney(chg, currency));
  const cause = `Too little CHG: the wallet has ${write(free > 0n ? free : 0n)}, and the prepayment is ${write(prepayment)}.`;
  const pending = underWay.length > 0 ? " The rest is set aside for an order that is on its way to the chain." : "";
  throw new Problem("conflict", "insufficientFunds", cause + pending);
}
