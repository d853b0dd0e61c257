import { WalletMinimal } from "lucide-react";
import type { ReactNode } from "react";
import type { Address } from "viem";
import type { DeskTermsView } from "../../backend/api/schemas/desk.ts";
import { stablecoinFor } from "../../backend/domain/pricing/currency.ts";
import { useDesk, useNetwork } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { GetToken } from "../desk/get-token.tsx";
import { exactMoney, money, stablecoins } from "../format/money.ts";
import { shortHex } from "../format/quantities.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import type { Wallet } from "../wallet/state.ts";
import { disconnectWallet, walletReader } from "../wallet/wallet.ts";

export function PayingWallet({ wallet, balance }: { wallet: Wallet; balance?: bigint }): ReactNode {
  const network = useNetwork();
  const switching = useAction(() => walletReader());
  const switchButton = (
    <Button size="small" runs={switching}>
      Switch network
    </Button>
  );
  return (
    <>
      <div className="row spread paying-wallet">
        <p className="note">
          <WalletMinimal /> {shortHex(wallet.address)}
          {balance !== undefined && ` holds ${money(balance)}`}
        </p>
        <Button variant="quiet" size="small" onClick={disconnectWallet}>
          Disconnect
        </Button>
      </div>
      {network && wallet.chainId !== network.chainId && (
        <Notice tone="warn" title="Wrong network" action={switchButton}>
          ChargeCoin runs on chain {network.chainId}, and {wallet.name} is on chain {wallet.chainId}. If it will not
          switch, choose the network in the wallet itself.
        </Notice>
      )}
    </>
  );
}

interface Shortage {
  address: Address;
  spendable: bigint;
  prepayment: bigint;
  /** Absent if what there is would not start a charge. */
  onUseAll?: () => void;
  onCheck(): void;
}

export function TooLittle({ address, spendable, prepayment, onUseAll, onCheck }: Shortage): ReactNode {
  const desk = useDesk();
  const symbol = desk?.stablecoin.symbol ?? "CHG";
  const missing = prepayment - spendable;
  const amount = desk ? stablecoins(centsFor(missing, desk), desk.stablecoin) : exactMoney(missing);
  return (
    <>
      <Notice tone="warn" title={`Too little ${symbol}`}>
        {onUseAll ? "Prepay less, or put" : "Put"} {amount} more in your wallet. This page sees it when it arrives.
      </Notice>
      <GetToken wallet={address}>
        {onUseAll && (
          <Button size="small" onClick={onUseAll}>
            Use my {money(spendable)}
          </Button>
        )}
        <Button size="small" onClick={onCheck}>
          Check again
        </Button>
      </GetToken>
    </>
  );
}

/** Rounded up, so that it is enough. */
function centsFor(chg: bigint, { price, stablecoin }: DeskTermsView): bigint {
  const cent = 10n ** BigInt(stablecoin.decimals - 2);
  return ((stablecoinFor(chg, BigInt(price)) + cent - 1n) / cent) * cent;
}
