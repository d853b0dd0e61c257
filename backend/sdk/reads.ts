import type { Address } from "viem";
import type { AccountView } from "../api/routes/customer/accounts.ts";
import type { NetworkView } from "../api/routes/network.ts";
import type { SessionView } from "../api/schemas/session.ts";
import type { StationView } from "../api/schemas/station.ts";
import type { Receipt } from "../contract/receipts/receipt.ts";
import { call } from "./call.ts";
import type { Client } from "./client.ts";

export function getNetwork(client: Client): Promise<NetworkView> {
  return call(client, "GET /api/network");
}

export function getStation(client: Client, stationId: string): Promise<StationView> {
  return call(client, "GET /api/customer/stations/{id}", { params: { id: stationId } });
}

/** An address's balance, and what it can claim, in base units. */
export function getAccount(client: Client, address: Address): Promise<AccountView> {
  return call(client, "GET /api/customer/accounts/{address}", { params: { address } });
}

/** The client's token is the session's own, or its driver's sign-in. */
export function getSession(client: Client, sessionId: string): Promise<SessionView> {
  return call(client, "GET /api/customer/sessions/{id}", { params: { id: sessionId } });
}

/** A settled session's receipt. It is for whoever may see the session, and for the owner who was paid. */
export function getReceipt(client: Client, sessionId: string): Promise<Receipt> {
  return call(client, "GET /api/customer/sessions/{id}/receipt", { params: { id: sessionId } });
}
