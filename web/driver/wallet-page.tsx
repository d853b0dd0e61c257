import { Gift } from "lucide-react";
import type { ReactNode } from "react";
import { claim } from "../../backend/sdk/claim.ts";
import { ApiError } from "../../backend/sdk/client.ts";
import type { AccountView } from "../../backend/sdk/index.ts";
import { client, isOutage } from "../api/client.ts";
import { useMe } from "../api/profile.ts";
import { useAction } from "../api/use-action.ts";
import { useApi } from "../api/use-api.ts";
import { chg } from "../format/quantities.ts";
import { Button } from "../ui/button.tsx";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { ChainId } from "../ui/copy.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { sendCall } from "../wallet/wallet.ts";
import { DepositCard } from "./deposit.tsx";

export default function WalletPage(): ReactNode {
  const { address } = useMe();
  const account = useApi<AccountView>(`/api/customer/accounts/${address}`, { live: ["account", "session"] });
  return (
    <Page title="Wallet">
      <div className="columns">
        <div className="stack">
          <Loaded query={account}>
            {(loaded) => (
              <>
                <Card hero>
                  <Stats>
                    <Stat large label="In your wallet" value={chg(loaded.balance)} hint={<ChainId hex={address} />} />
                  </Stats>
                </Card>
                <Rewards account={loaded} />
              </>
            )}
          </Loaded>
        </div>
        <DepositCard />
      </div>
    </Page>
  );
}

function Rewards({ account: { rewards, earnings } }: { account: AccountView }): ReactNode {
  const { address } = useMe();
  const claiming = useAction(
    (payer: "server" | "wallet") =>
      payer === "server" ? claim(client) : sendCall({ functionName: "claim", args: [address] }),
    { done: "Claimed. It is in your wallet" },
  );
  const isEmpty = BigInt(rewards) + BigInt(earnings) === 0n;
  const { error } = claiming;
  const isDeclined = (error instanceof ApiError && !isOutage(error)) || claiming.variables === "wallet";
  return (
    <Card title="Rewards" description="Each charge earns a share back. Claiming needs no ETH.">
      <Stats>
        <Stat label="To claim" value={chg(rewards)} />
        {earnings !== "0" && <Stat label="With your stations' earnings" value={chg(earnings)} />}
      </Stats>
      <ErrorNotice error={error} />
      <Button
        variant="primary"
        icon={Gift}
        disabled={isEmpty}
        busy={claiming.isPending}
        onClick={() => claiming.mutate("server")}
      >
        {isEmpty ? "Nothing to claim yet" : "Claim"}
      </Button>
      {error && isDeclined && <Button onClick={() => claiming.mutate("wallet")}>Claim, and pay the fee in ETH</Button>}
    </Card>
  );
}
