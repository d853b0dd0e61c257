import { Gift } from "lucide-react";
import type { ReactNode } from "react";
import { CHG } from "../../backend/domain/pricing/currency.ts";
import type { AccountView } from "../../backend/sdk/index.ts";
import { ClaimButton } from "../account/claim-button.tsx";
import { useCoin, useDesk } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useApi } from "../api/use-api.ts";
import { CashOutButton } from "../desk/cash-out-button.tsx";
import { StablecoinCard } from "../desk/stablecoin-card.tsx";
import { money } from "../format/money.ts";
import { Card, SingleStat, Stat, Stats } from "../ui/card.tsx";
import { ChainId } from "../ui/copy.tsx";
import { Page } from "../ui/page.tsx";
import { Loaded } from "../ui/states.tsx";
import { DepositCard } from "./deposit.tsx";

export default function WalletPage(): ReactNode {
  const { address } = useMe();
  const desk = useDesk();
  const account = useApi("GET /api/customer/accounts/{address}", { params: { address }, live: ["account", "session"] });
  return (
    <Page title="Wallet">
      <div className="columns">
        <div className="stack">
          <Loaded query={account}>
            {(loaded) => (
              <>
                <Card hero>
                  <SingleStat
                    large
                    label="In your wallet"
                    value={money(loaded.balance)}
                    hint={desk ? `As ${money(loaded.balance, CHG)}` : <ChainId hex={address} />}
                  />
                  {desk && (
                    <CashOutButton desk={desk} account={loaded}>
                      Cash out
                    </CashOutButton>
                  )}
                </Card>
                <Rewards account={loaded} />
              </>
            )}
          </Loaded>
        </div>
        <div className="stack">
          {desk && <StablecoinCard desk={desk} />}
          <DepositCard />
        </div>
      </div>
    </Page>
  );
}

function Rewards({ account: { rewards, earnings } }: { account: AccountView }): ReactNode {
  const coin = useCoin();
  const isEmpty = BigInt(rewards) + BigInt(earnings) === 0n;
  return (
    <Card title="Rewards" description={`Each charge earns a share back. Claiming needs no ${coin}.`}>
      <Stats>
        <Stat label="To claim" value={money(rewards)} />
        {earnings !== "0" && <Stat label="With your stations' earnings" value={money(earnings)} />}
      </Stats>
      <ClaimButton icon={Gift} disabled={isEmpty}>
        {isEmpty ? "Nothing to claim yet" : "Claim"}
      </ClaimButton>
    </Card>
  );
}
