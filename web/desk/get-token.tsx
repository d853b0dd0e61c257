import { ExternalLink } from "lucide-react";
import type { ReactNode } from "react";
import type { Address } from "viem";
import { useNetwork } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { Fact, Facts } from "../ui/card.tsx";
import { ChainFact } from "../ui/copy.tsx";
import { ErrorNotice } from "../ui/notice.tsx";
import { watchToken } from "../wallet/wallet.ts";

/** All that someone needs to put money in their wallet: the stablecoin or, with no desk, CHG. */
export function GetToken({ wallet, children }: { wallet: Address; children?: ReactNode }): ReactNode {
  const network = useNetwork();
  const token = network?.desk?.stablecoin ?? { address: network?.contract ?? "0x", symbol: "CHG", decimals: 18 };
  const adding = useAction(() => watchToken(token));
  if (!network) return null;
  const buyUrl = network.desk?.buyUrl;
  return (
    <div className="stack">
      <Facts>
        <Fact label="Network" detail="Money that is sent on another network does not arrive">
          {network.chainName}
        </Fact>
        <ChainFact label={`The token ${token.symbol}`} hex={token.address} />
        <ChainFact label="Your wallet" hex={wallet} />
      </Facts>
      <div className="row">
        {buyUrl && (
          <a className="button primary small" href={buyUrl} target="_blank" rel="noreferrer">
            <ExternalLink /> Buy {token.symbol}
          </a>
        )}
        <Slot name="funds" />
        <Button size="small" runs={adding}>
          Add {token.symbol} to my wallet
        </Button>
        {children}
      </div>
      <ErrorNotice error={adding.error} />
    </div>
  );
}
