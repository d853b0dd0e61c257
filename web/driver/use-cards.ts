import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { listCards } from "../../backend/sdk/cards.ts";
import type { CardView } from "../../backend/sdk/index.ts";
import { client } from "../api/client.ts";
import { canRead } from "../api/live.ts";

export function useCards(): UseQueryResult<CardView[]> {
  const enabled = canRead.use();
  return useQuery({ queryKey: ["cards"], queryFn: () => listCards(client), enabled, meta: { live: ["account"] } });
}
