import type { Address, Hex } from "viem";
import type { DepositQuoteView, DepositView } from "../api/routes/customer/deposits.ts";
import { topUpTypedData, withdrawalTypedData } from "../contract/typed-data.ts";
import { type Client, request, type Signer } from "./client.ts";
import { whenRelayed } from "./relayed.ts";

/** In base units. Caps that are left out stay as they are. */
export interface DepositRequest {
  amount: bigint;
  sessionCap?: bigint;
  dailyCap?: bigint;
}

/* Each needs a signed-in client. */

export function getDeposit(client: Client): Promise<DepositView> {
  return request(client, "GET", "/api/customer/deposit");
}

/** Can raise the caps. Resolves with the mined transaction's hash. */
export function topUpDeposit(client: Client, signer: Signer, wish: DepositRequest): Promise<Hex> {
  return change(client, signer, "topUp", wish);
}

/** Can lower the caps. What sessions have set aside cannot leave. Resolves with the mined transaction's hash. */
export function withdrawDeposit(client: Client, signer: Signer, wish: DepositRequest): Promise<Hex> {
  return change(client, signer, "withdraw", wish);
}

async function change(
  client: Client,
  signer: Signer,
  action: "topUp" | "withdraw",
  wish: DepositRequest,
): Promise<Hex> {
  const { typedData } = await request<DepositQuoteView>(client, "POST", "/api/customer/deposit/quotes", {
    ...wish,
    action,
  });
  const { domain, message: quoted } = typedData;
  const message = {
    driver: signer.address,
    amount: wish.amount,
    sessionCap: wish.sessionCap ?? BigInt(quoted.sessionCap),
    dailyCap: wish.dailyCap ?? BigInt(quoted.dailyCap),
    deadline: Number(quoted.deadline),
    nonce: BigInt(quoted.nonce),
  };
  const deployment = { chainId: domain.chainId, contract: domain.verifyingContract as Address };
  const signature = await signer.signTypedData(
    (action === "topUp" ? topUpTypedData : withdrawalTypedData)(deployment, message),
  );
  return whenRelayed(
    client,
    await request(client, "POST", "/api/customer/deposit/changes", { action, message, signature }),
  );
}
