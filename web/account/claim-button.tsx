import type { ComponentProps, ReactNode } from "react";
import { claim } from "../../backend/sdk/claim.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import { client, isOutage } from "../api/client.ts";
import { useCoin } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/button.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { sendCall } from "../wallet/wallet.ts";

/** Claims earnings and rewards at the server's cost. If the server declines, it offers to do so at the wallet's. */
export function ClaimButton(button: ComponentProps<typeof Button>): ReactNode {
  const coin = useCoin();
  const { address } = useMe();
  const claiming = useAction(
    (payer: "server" | "wallet") =>
      payer === "server" ? claim(client) : sendCall({ functionName: "claim", args: [address] }),
    { done: "Claimed. It is in your wallet" },
  );
  const { error } = claiming;
  const isDeclined = (error instanceof ApiError && !isOutage(error)) || claiming.variables === "wallet";
  return (
    <>
      <ErrorNotice error={error} />
      <Button variant="primary" busy={claiming.isPending} onClick={() => claiming.mutate("server")} {...button} />
      {error && isDeclined && (
        <Button onClick={() => claiming.mutate("wallet")}>Claim, and pay the fee in {coin}</Button>
      )}
    </>
  );
}
