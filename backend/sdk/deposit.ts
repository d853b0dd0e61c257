import type { Address, Hex } from "viem";
import type { DepositView } from "../api/routes/customer/deposits.ts";
import { topUpTypedData, withdrawalTypedData } from "../contract/typed-data.ts";
import { call } from "./call.ts";
import type { Client, Signer } from "./client.ts";
import { waitForRelay } from "./relayed.ts";

/** In base units. Caps that are left out stay as they are. */
export interface DepositRequest {
  amount: bigint;
  sessionCap?: bigint;
  dailyCap?: bigint;
}

/* Each needs a signed-in client. */

export function getDeposit(client: Client): Promise<DepositView> {
  return call(client, "GET /api/customer/deposit");
}

/** Can raise the caps. Resolves with the mined transaction's hash. */
export function topUpDeposit(client: Client, signer: Signer, request: DepositRequest): Promise<Hex> {
  return changeDeposit(client, signer, "topUp", request);
}

/** Can lower the caps. What is reserved for sessions cannot be withdrawn. Resolves with the mined transaction's hash. */
export function withdrawDeposit(client: Client, signer: Signer, request: DepositRequest): Promise<Hex> {
  return changeDeposit(client, signer, "withdraw", request);
}

async function changeDeposit(
  client: Client,
  signer: Signer,
  action: "topUp" | "withdraw",
  request: DepositRequest,
): Promise<Hex> {
  const { typedData } = await call(client, "POST /api/customer/deposit/quotes", { body: { ...request, action } });
  const { domain, message: quoted } = typedData;
  const message = {
    driver: signer.address,
    amount: request.amount,
    sessionCap: request.sessionCap ?? BigInt(quoted.sessionCap),
    dailyCap: request.dailyCap ?? BigInt(quoted.dailyCap),
    deadline: Number(quoted.deadline),
    nonce: BigInt(quoted.nonce),
  };
  const deployment = { chainId: domain.chainId, contract: domain.verifyingContract as Address };
  const signature = await signer.signTypedData(
    (action === "topUp" ? topUpTypedData : withdrawalTypedData)(deployment, message),
  );
  const relay = await call(client, "POST /api/customer/deposit/changes", { body: { action, message, signature } });
  return waitForRelay(client, relay);
}
