import type { Address, Hex } from "viem";
import type { QuoteView } from "../api/schemas/order.ts";
import type { SessionView } from "../api/schemas/session.ts";
import { stationKey } from "../contract/ids.ts";
import { orderTypedData } from "../contract/typed-data.ts";
import { ApiError, type Client, request, type Signer } from "./client.ts";

export interface SessionRequest {
  stationId: string;
  connectorId: number;
  /** In base units: the most that the session can cost. */
  prepayment: bigint;
  /** Until anyone may return the prepayment. 72 hours by default, and just under 7 days at most. */
  lifetimeSeconds?: number;
  /** The tariff that the driver has seen. If the station's is another by now, nothing is signed. */
  tariffId?: number;
}

/** Gets a quote, signs it once, and submits it. The reply's `token` lets its bearer watch and stop the session. */
export async function startSession(
  client: Client,
  signer: Signer,
  wish: SessionRequest,
): Promise<SessionView & { token: string }> {
  const { typedData } = await request<QuoteView>(client, "POST", "/api/customer/quotes", {
    ...wish,
    driver: signer.address,
  });
  const { domain, message: quoted } = typedData;
  if (wish.tariffId !== undefined && wish.tariffId !== quoted.tariffId) {
    throw new ApiError(409, "tariffChanged", "The station's price has just changed. Look at it again.");
  }

  // Built from the driver's own wish, so that no server can have another amount, station or kind of message signed.
  const message = {
    driver: signer.address,
    stationId: stationKey(wish.stationId),
    connectorId: wish.connectorId,
    tariffId: Number(quoted.tariffId),
    prepayment: wish.prepayment,
    expiry: Number(quoted.expiry),
    deadline: Number(quoted.deadline),
    nonce: BigInt(quoted.nonce),
  };
  const deployment = { chainId: domain.chainId, contract: domain.verifyingContract as Address };
  const signature: Hex = await signer.signTypedData(orderTypedData(deployment, message));
  return request(client, "POST", "/api/customer/sessions", { message, signature });
}
