import type { Address } from "viem";
import type { SessionView } from "../api/schemas/session.ts";
import { stationKey } from "../contract/ids.ts";
import { orderTypedData } from "../contract/typed-data.ts";
import { call } from "./call.ts";
import { type Client, type Signer, sdkError } from "./client.ts";

export interface SessionRequest {
  stationId: string;
  connectorId: number;
  /** In base units: the most that the session can cost. */
  prepayment: bigint;
  /** The time until anyone may return the prepayment. 72 hours by default, and just under 7 days at most. */
  lifetimeSeconds?: number;
  /** The tariff that the driver has seen. If the station's tariff has changed, nothing is signed. */
  tariffId?: number;
}

/** Gets a quote, signs it once, and submits it. The reply's `token` lets its bearer watch and stop the session. */
export async function startSession(
  client: Client,
  signer: Signer,
  request: SessionRequest,
): Promise<SessionView & { token: string }> {
  const { typedData } = await call(client, "POST /api/customer/quotes", {
    body: { ...request, driver: signer.address },
  });
  const { domain, message: quoted } = typedData;
  if (request.tariffId !== undefined && request.tariffId !== quoted.tariffId) {
    throw sdkError(409, "tariffChanged", "The station's price has just changed. Look at it again.");
  }

  // Built from the driver's request, so that a server cannot get another amount, station or kind of message signed.
  const message = {
    driver: signer.address,
    stationId: stationKey(request.stationId),
    connectorId: request.connectorId,
    tariffId: Number(quoted.tariffId),
    prepayment: request.prepayment,
    expiry: Number(quoted.expiry),
    deadline: Number(quoted.deadline),
    nonce: BigInt(quoted.nonce),
  };
  const deployment = { chainId: domain.chainId, contract: domain.verifyingContract as Address };
  const signature = await signer.signTypedData(orderTypedData(deployment, message));
  return call(client, "POST /api/customer/sessions", { body: { message, signature } });
}
