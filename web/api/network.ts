import { queryOptions, useQuery } from "@tanstack/react-query";
import type { NetworkView } from "../../backend/api/routes/network.ts";
import type { DeskTermsView } from "../../backend/api/schemas/desk.ts";
import { type Currency, currencyOf } from "../../backend/domain/pricing/currency.ts";
import { getNetwork } from "../../backend/sdk/reads.ts";
import { client, queryClient } from "./client.ts";
import { stored } from "./stored.ts";

/** As the server last told it, for the day on which the server is down. */
export const lastNetwork = stored<NetworkView | null>("network", null);

const networkQuery = queryOptions({
  queryKey: ["network"],
  queryFn: async () => {
    const network = await getNetwork(client);
    lastNetwork.set(network);
    return network;
  },
  meta: { isConstant: true },
  staleTime: Number.POSITIVE_INFINITY,
});

/** The chain, the contract, and whether this is the demo. */
export function useNetwork(): NetworkView | undefined {
  return useQuery(networkQuery).data;
}

export function loadNetwork(): Promise<NetworkView> {
  return queryClient.ensureQueryData(networkQuery);
}

/** The symbol of the coin that pays for gas. A network that an earlier visit stored may lack it. */
export function coinOf(network: Partial<NetworkView> | null | undefined): string {
  return network?.coin ?? "ETH";
}

export function useCoin(): string {
  return coinOf(useNetwork() ?? lastNetwork.get());
}

export function useDesk(): DeskTermsView | undefined {
  return useNetwork()?.desk ?? undefined;
}

/** Undefined at a first visit, until the server has answered or has failed to. */
export function useCurrency(): Currency | undefined {
  const { data, failureCount, isError } = useQuery(networkQuery);
  const network = data ?? lastNetwork.get();
  return network || isError || failureCount > 0 ? currencyOf(network?.desk) : undefined;
}
