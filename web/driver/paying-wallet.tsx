import { WalletMinimal } from "lucide-react";
import type { ReactNode } from "react";
import { useNetwork } from "../api/network.ts";
import { useAction } from "../api/use-action.ts";
import { chg, shortHex } from "../format/quantities.ts";
import { Slot } from "../slots.tsx";
import { Button } from "../ui/button.tsx";
import { ChainId } from "../ui/copy.tsx";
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
          {balance !== undefined && ` holds ${chg(balance)}`}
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
  address: string;
  balance: bigint;
  /** Absent if the balance would not start a charge. */
  onUseAll?: () => void;
  onCheck(): void;
}

export function TooLittle({ address, balance, onUseAll, onCheck }: Shortage): ReactNode {
  const actions = (
    <>
      {onUseAll && (
        <Button size="small" onClick={onUseAll}>
          Use my {chg(balance)}
        </Button>
      )}
      <Button size="small" onClick={onCheck}>
        Check again
      </Button>
      <Slot name="funds" />
    </>
  );
  return (
    <Notice tone="warn" title="Too little CHG" action={actions}>
      {onUseAll ? "Prepay less, or send" : "Send"} CHG to <ChainId hex={address} />
    </Notice>
  );
}
