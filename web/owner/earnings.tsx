import type { ReactNode } from "react";
import { ClaimButton } from "../account/claim-button.tsx";
import { useCoin, useDesk } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useApi } from "../api/use-api.ts";
import { CashOutButton } from "../desk/cash-out-button.tsx";
import { money, roundShares } from "../format/money.ts";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { Loaded } from "../ui/states.tsx";

/** @param onlyIfOwed For a wallet with no station, which may still be owed for one that it has passed on. */
export function Earnings({ onlyIfOwed }: { onlyIfOwed?: boolean }): ReactNode {
  const coin = useCoin();
  const desk = useDesk();
  const { address } = useMe();
  const account = useApi("GET /api/customer/accounts/{address}", {
    params: { address },
    live: [{ type: "account", id: address }],
  });
  if (onlyIfOwed && !Number(account.data?.earnings)) return null;
  return (
    <Card hero>
      <Loaded query={account}>
        {({ earnings, rewards, balance }) => {
          const total = BigInt(earnings) + BigInt(rewards);
          const [earned, rewarded] = roundShares([earnings, rewards]);
          return (
            <div className="earnings">
              <Stats>
                <Stat large label="Ready to claim" value={money(total)} />
                <Stat label="Earnings" value={money(earned)} />
                <Stat label="Rewards" value={money(rewarded)} />
                <Stat label="In your wallet" value={money(balance)} />
              </Stats>
              <div className="stack">
                {desk && (
                  <CashOutButton size="large" desk={desk} account={{ earnings, rewards, balance }}>
                    Claim and cash out
                  </CashOutButton>
                )}
                <ClaimButton size="large" variant={desk ? "plain" : "primary"} disabled={total === 0n}>
                  Claim to wallet
                </ClaimButton>
                <p className="note">
                  {total === 0n ? "Earnings arrive as sessions settle." : `No ${coin} needed: we pay the gas.`}
                </p>
              </div>
            </div>
          );
        }}
      </Loaded>
    </Card>
  );
}
