import type { Address } from "viem";
import { currencyOf, toChg, widen } from "../../backend/domain/pricing/currency.ts";
import { useDesk } from "../api/network.ts";
import { useApi } from "../api/use-api.ts";

/** A transfer to a wallet is no event of the server's, so it is asked for while someone waits for one. */
const WAITING_POLL_MS = 4000;

export interface Funds {
  /** In CHG. */
  balance: bigint;
  /** In its base units. Zero on a network with no desk. */
  stablecoin: bigint;
  /** The balance, with the CHG that the stablecoin would buy. */
  spendable: bigint;
}

/**
 * What a wallet can pay with.
 * @param isWaiting Whether more is awaited.
 */
export function useFunds(
  address: Address | undefined,
  isWaiting: boolean,
): { funds?: Funds; refetch(): Promise<unknown> } {
  const desk = useDesk();
  const options = { params: { address: address ?? "" }, everyMs: isWaiting ? WAITING_POLL_MS : undefined };
  const account = useApi("GET /api/customer/accounts/{address}", { ...options, enabled: !!address, live: ["account"] });
  const held = useApi("GET /api/desk/accounts/{address}", { ...options, enabled: !!address && !!desk });
  const refetch = (): Promise<unknown> => Promise.all([account.refetch(), desk && held.refetch()]);
  if (!account.data || (desk && !held.data)) return { refetch };

  const [balance, stablecoin] = [BigInt(account.data.balance), BigInt(held.data?.stablecoin ?? 0)];
  const buys = desk ? toChg(widen(stablecoin, desk.stablecoin.decimals), currencyOf(desk)) : 0n;
  return { funds: { balance, stablecoin, spendable: balance + buys }, refetch };
}
