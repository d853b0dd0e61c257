import type { ReactNode } from "react";
import { ClaimButton } from "../account/claim-button.tsx";
import { useCoin } from "../api/network.ts";
import { useMe } from "../api/profile.ts";
import { useApi } from "../api/use-api.ts";
import { chg } from "../format/quantities.ts";
import { roundShares } from "../format/shares.ts";
import { Card, Stat, Stats } from "../ui/card.tsx";
import { Loaded } from "../ui/states.tsx";

/** @param onlyIfOwed For a wallet with no station, which may still be owed for one that it has passed on. */
export function Earnings({ onlyIfOwed }: { onlyIfOwed?: boolean }): ReactNode {
  const coin = useCoin();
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
                <Stat large label="Ready to claim" value={chg(total)} />
                <Stat label="Earnings" value={chg(earned)} />
                <Stat label="Rewards" value={chg(rewarded)} />
                <Stat label="In your wallet" value={chg(balance)} />
              </Stats>
              <div className="stack">
                <ClaimButton size="large" disabled={total === 0n}>
                  Claim to wallet
                </ClaimButton>
                <p className="note">
                  {total === 0n ? "Earnings arrive as sessions settle." : `No ${coin} needed: we pay the fee.`}
                </p>
              </div>
            </div>
          );
        }}
      </Loaded>
    </Card>
  );
}
